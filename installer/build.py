"""Builds the Windows setup program. It needs makensis with its amd64 stubs, as Debian's has."""

import argparse
import hashlib
import shutil
import subprocess
import sys
import tempfile
import urllib.request
from pathlib import Path

from installer import payload
from xl_ldp.version import __version__

PYTHON_URL = "https://www.python.org/ftp/python/3.11.9/python-3.11.9-embed-amd64.zip"
PYTHON_SHA256 = "009d6bf7e3b2ddca3d784fa09f90fe54336d5b60f0e0f305c37f400bf83cfd3b"


def build(
    python_zip: Path | None, folder: Path, for_tests: bool = False, compressor: str = "lzma"
) -> Path:
    if shutil.which("makensis") is None:
        raise ValueError("makensis is missing. On Debian or Ubuntu: apt-get install nsis")
    setup = folder.resolve() / f"xl-ldp-{__version__}-{'TEST-ONLY-' * for_tests}setup.exe"
    with tempfile.TemporaryDirectory() as scratch:
        archive = python_zip or _download(Path(scratch, "python.zip"))
        found = hashlib.sha256(archive.read_bytes()).hexdigest()
        if found != PYTHON_SHA256 and not for_tests:
            raise ValueError(
                f"{archive} has SHA-256 {found}, so it is not {PYTHON_URL}. Give that."
            )
        payload.lay_out(archive, Path(scratch, "payload"))
        folder.mkdir(parents=True, exist_ok=True)
        compile_setup(Path(scratch, "payload"), setup, compressor)
    return setup


def compile_setup(files: Path, setup: Path, compressor: str, version: str = __version__) -> None:
    values = {
        "PAYLOAD": files,
        "OUTFILE": setup,
        "VERSION": version,
        "MANIFEST": payload.MANIFEST,
        "COMPRESSOR": compressor,
    }
    defines = [f"-D{name}={value}" for name, value in values.items()]
    script = Path(__file__).with_name("setup.nsi")
    subprocess.run(["makensis", "-V2", "-WX", *defines, str(script)], check=True)


def _download(target: Path) -> Path:
    try:
        with urllib.request.urlopen(PYTHON_URL, timeout=60) as response:
            target.write_bytes(response.read())
    except OSError as error:
        raise ValueError(
            f"{PYTHON_URL} cannot be fetched ({error}). Give it with --python."
        ) from None
    return target


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m installer.build", description=__doc__)
    parser.add_argument(
        "--python", type=Path, help="python.org's embeddable zip. Default: download"
    )
    parser.add_argument("--out", type=Path, default=Path("dist"), help="the folder. Default: dist")
    parser.add_argument(
        "--for-tests", action="store_true", help="accept another Python; never release the result"
    )
    chosen = parser.parse_args()
    try:
        setup = build(chosen.python, chosen.out, chosen.for_tests)
    except (ValueError, OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"Error: {error}")
    print(f"Wrote {setup} ({setup.stat().st_size / 1e6:.0f} MB)")


if __name__ == "__main__":
    main()
