# Installs the setup program on Windows, and runs the add-in's self-test in real Excel.
# This workflow has never been run. It starts by hand only, because a licence for Office on the
# runner is the concern of the repository's owner. A runner of your own must be started in a
# logged-on desktop, with run.cmd: Excel fails under a Windows service.
name: excel

on:
  workflow_dispatch:
    inputs:
      runner:
        description: The label of a Windows runner, such as your own with Excel, in a logged-on desktop
        default: windows-2025
        required: true
      install-office:
        description: Install Office with Chocolatey. Tick this only if your licence allows it.
        type: boolean
        default: false

permissions:
  contents: read

jobs:
  setup-program:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: sudo apt-get update && sudo apt-get install --yes nsis
      - run: python -m pip install . && python -m installer.build
      - uses: actions/upload-artifact@v6
        with:
          name: setup-program
          path: dist/*-setup.exe
          if-no-files-found: error

  self-test:
    needs: setup-program
    runs-on: ${{ inputs.runner }}
    timeout-minutes: 60
    defaults:
      run:
        shell: cmd
    steps:
      - uses: actions/download-artifact@v7
        with:
          name: setup-program
          path: ${{ runner.temp }}/setup
      - name: Install Office
        if: inputs.install-office
        run: choco install office365business --yes --no-progress
      - name: Install xl-ldp
        run: |
          for %%f in ("%RUNNER_TEMP%\setup\*-setup.exe") do start "" /wait "%%f" /S
          if errorlevel 1 (type "%TEMP%\xl-ldp-setup.log" & exit /b 1)
      - name: Run the self-test
        run: call "%LOCALAPPDATA%\Programs\xl-ldp\xl-ldp.cmd" self-test
      - name: Collect the record
        if: always()
        run: |
          mkdir "%RUNNER_TEMP%\record"
          copy "%LOCALAPPDATA%\xl-ldp\self-test*" "%RUNNER_TEMP%\record"
          copy "%LOCALAPPDATA%\xl-ldp\server.log" "%RUNNER_TEMP%\record"
          exit /b 0
      - uses: actions/upload-artifact@v6
        if: always()
        with:
          name: self-test-record
          path: ${{ runner.temp }}/record
