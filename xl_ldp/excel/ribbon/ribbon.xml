<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
<customUI xmlns="http://schemas.microsoft.com/office/2009/07/customui">
  <ribbon>
    <tabs>
      <tab id="ldpTab" label="LDP" keytip="LD">
        <group id="ldpData" label="Data">
          <menu id="ldpNew" label="New workbook" size="large" imageMso="FileNew"
                screentip="New workbook" supertip="Start a workbook for PD estimates, empty or with one of the paper's histories.">
            <button id="ldpEmpty" label="Empty" imageMso="FileNew" onAction="OnButton"
                    screentip="Empty workbook" supertip="Type or paste your histories on its Inputs sheet."/>
            <button id="ldpMoodys" label="Example: Moody's investment grade" imageMso="DatasheetView" onAction="OnButton"
                    screentip="Moody's example" supertip="21 years with 54 defaults."/>
            <button id="ldpFictitious" label="Example: fictitious portfolio" imageMso="DatasheetView" onAction="OnButton"
                    screentip="Fictitious example" supertip="8 years with one default."/>
          </menu>
          <menu id="ldpImports" label="Import data" size="large" imageMso="FileOpen"
                screentip="Import data" supertip="Read histories or obligor records, a master scale or a benchmark from a CSV or Excel file.">
            <button id="ldpImport" label="Histories or records" imageMso="FileOpen" onAction="OnButton"
                    screentip="Histories or records" supertip="Into the active workbook if it is an empty template, or else into a new one."/>
            <button id="ldpScale" label="Master scale" imageMso="DatasheetView" onAction="OnButton"
                    screentip="Master scale" supertip="A new workbook opens, with the active one's inputs and this scale. Every grade on it gets a PD."/>
            <button id="ldpBenchmark" label="Benchmark" imageMso="DatasheetView" onAction="OnButton"
                    screentip="Benchmark" supertip="A new workbook opens, with the active one's inputs and these counts or records to borrow strength from."/>
          </menu>
          <button id="ldpReadAgain" label="Read again" size="large" imageMso="Refresh" onAction="OnButton"
                  screentip="Read again" supertip="Read the data file again, under your choices on the sheet Reading. A new workbook opens, with your settings, margins and texts."/>
        </group>
        <group id="ldpRun" label="Estimates">
          <button id="ldpEstimate" label="Estimate" size="large" imageMso="CalculateNow" onAction="OnButton"
                  screentip="Estimate" supertip="Exact figures for every portfolio in the active workbook. They replace its results, Monte Carlo figures included."/>
          <button id="ldpMonteCarlo" label="Run Monte Carlo" size="large" imageMso="MacroPlay" onAction="OnButton"
                  screentip="Run Monte Carlo" supertip="Exact figures, and their check by simulation with standard deviations. You can work on meanwhile: the status bar shows the progress."/>
          <button id="ldpReview" label="Yearly review" size="large" imageMso="ReviewCompareTwoVersions" onAction="OnButton"
                  screentip="Yearly review" supertip="With last year's workbook active, choose this year's data. A new workbook shows the new PDs and why they moved. Last year's stays as it is."/>
          <button id="ldpCancel" label="Cancel" size="large" imageMso="RefreshCancel" onAction="OnButton"
                  screentip="Cancel" supertip="Stop the work that the status bar shows. The earlier results stay."/>
        </group>
        <group id="ldpDocuments" label="Reports">
          <button id="ldpReport" label="Save report" size="large" imageMso="FileSaveAs" onAction="OnButton"
                  screentip="Save report" supertip="Save a copy that needs neither macros nor the add-in."/>
          <button id="ldpPdf" label="Save PDF" size="large" imageMso="FileSaveAsPdfOrXps" onAction="OnButton"
                  screentip="Save PDF" supertip="Check the active workbook's figures, and save them as a document to read and sign."/>
          <button id="ldpProof" label="Proof" size="large" imageMso="FormulaEvaluate" onAction="OnButton"
                  screentip="Proof" supertip="Open a new workbook that gets from the yearly counts to one portfolio's final PD in plain formulas, with no macro or add-in."/>
        </group>
        <group id="ldpSupport" label="Formulas and help">
          <button id="ldpExamples" label="Insert examples" imageMso="FunctionWizard" onAction="OnButton"
                  screentip="Insert examples" supertip="Add a sheet with a live example of every LDP function."/>
          <button id="ldpRepair" label="Repair links" imageMso="FileLinksToFiles" onAction="OnButton"
                  screentip="Repair links" supertip="Point a colleague's LDP formulas at your own add-in."/>
          <button id="ldpSelfTest" label="Self-test" imageMso="AcceptInvitation" onAction="OnButton"
                  screentip="Self-test" supertip="Try the functions and the buttons on scratch workbooks, and write a record that you can send back."/>
          <button id="ldpHelp" label="Help" size="large" imageMso="Help" onAction="OnButton"
                  screentip="Help" supertip="Open a guide to the buttons and the functions."/>
        </group>
      </tab>
    </tabs>
  </ribbon>
</customUI>
