"""A check's report as JUnit XML, which CI services show as a list of tests."""

from xml.etree import ElementTree

from autofret.output.values import printable
from autofret.regression.checks import Report

_TAGS = {"differs": "failure", "error": "error", "skipped": "skipped"}


def to_junit(report: Report) -> str:
    """A test case for each file. It has no times, so that the same findings give the same bytes."""
    counts = {"failures": "differs", "errors": "error"}
    totals = {"name": "autofret check", "tests": str(len(report.files))}
    totals |= {name: str(report.count(status)) for name, status in counts.items()}
    root = ElementTree.Element("testsuites", totals)
    # The schema of Jenkins' xUnit plugin allows `skipped` on a suite only.
    suite = ElementTree.SubElement(root, "testsuite", totals, skipped=str(report.count("skipped")))
    for file in report.files:
        case = ElementTree.SubElement(suite, "testcase", classname="autofret", name=printable(file.path.as_posix()))
        if lines := [printable(line) for line in (*file.findings, *(f"note: {note}" for note in file.notes))]:
            message = {"message": lines[0]} if file.status in _TAGS else {}
            ElementTree.SubElement(case, _TAGS.get(file.status, "system-out"), message).text = "\n".join(lines)
        if file.origin:
            output = case.find("system-out")
            output = ElementTree.SubElement(case, "system-out") if output is None else output
            output.text = "\n".join(filter(None, [*map(printable, file.origin), output.text]))
    ElementTree.indent(root)
    return '<?xml version="1.0" encoding="UTF-8"?>\n' + ElementTree.tostring(root, encoding="unicode") + "\n"
