"""Test runs as JUnit XML: a suite for each test file, or for each submission."""

from collections.abc import Sequence
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from decsim.lab.testing.run import SuiteRun
from decsim.views.testing.data import printable
from decsim.views.testing.report import failure_text


def junit(runs: Sequence[SuiteRun]) -> str:
    root = Element("testsuites", name="decsim")
    suites: dict[str, Element] = {}

    def add(suite: str, name: str, **attributes: str) -> Element:
        if (suite := printable(suite)) not in suites:
            suites[suite] = SubElement(root, "testsuite", name=suite)
        named = {"classname": suite, "name": printable(name)}
        return SubElement(suites[suite], "testcase", named | attributes)

    def fail(element: Element, message: str, text: str) -> None:
        SubElement(element, "failure", message=printable(message)).text = printable(text, but="\n")

    for run in runs:
        for case in run.cases:
            place = {"file": printable(case.file), "line": str(case.line)}
            element = add(run.submission or case.file, f"line {case.line}: {case.text}", **place)
            if case.status == "skipped":
                SubElement(element, "skipped", message=case.reason or "")
            elif case.status == "failed":
                got = (case.got or "").partition("\n")[0]
                fail(element, f"due {case.due}, got {got}" if case.due else got, failure_text(case))
        for problem in run.problems:  # so that a reader of the file alone sees the run fail
            fail(add(run.submission or "decsim", "the run"), problem.partition("\n")[0], problem)
    for element in (root, *suites.values()):
        for key, tag in ("tests", "testcase"), ("failures", "failure"), ("skipped", "skipped"):
            element.set(key, str(len([*element.iter(tag)])))
        element.set("errors", "0")
    indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, "unicode")}\n'
