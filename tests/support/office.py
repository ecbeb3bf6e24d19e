"""LibreOffice, as a second spreadsheet program."""

import subprocess

from tests.support.tools import require

_SETTINGS = """<?xml version="1.0" encoding="UTF-8"?>
<oor:items xmlns:oor="http://openoffice.org/2001/registry">
<item oor:path="/org.openoffice.Office.Calc/Formula/Load">
<prop oor:name="OOXMLRecalcMode"><value>0</value></prop></item>
<item oor:path="/org.openoffice.Office.Common/Security/Scripting">
<prop oor:name="MacroSecurityLevel"><value>0</value></prop></item>
</oor:items>"""


def command(profile):
    """With a profile of its own, which recalculates every formula on opening and runs macros."""
    (profile / "user").mkdir(parents=True, exist_ok=True)
    (profile / "user" / "registrymodifications.xcu").write_text(_SETTINGS)
    return [require("soffice"), f"-env:UserInstallation={profile.as_uri()}", "--headless"]


def convert(path, kind="xlsx"):
    """Opens the file, and saves it as another."""
    folder = path.parent / "converted"
    options = ["--convert-to", kind, "--outdir", folder, path]
    subprocess.run([*command(path.parent / "profile"), *options], check=True, capture_output=True)
    return folder / f"{path.stem}.{kind}"
