"""`help()` is a manual: it covers each parameter and result, and its examples run."""

import dataclasses
import doctest
import inspect

import pytest
from docs.public import EXPORTED, PUBLIC, members, name_of
from numpydoc.docscrape import NumpyDocString

CLASSES = [thing for thing in PUBLIC if inspect.isclass(thing)]
FUNCTIONS = [thing for thing in PUBLIC if not inspect.isclass(thing)]
# Users make these. They only receive the other classes.
MADE = [cls for cls in CLASSES if hasattr(cls, "fit") or issubclass(cls, float)]


def each(things):
    return pytest.mark.parametrize("thing", things, ids=name_of)


def parsed(thing):
    return NumpyDocString(inspect.cleandoc(thing.__doc__ or ""))


def described(thing, section):
    """The type of each entry that has both a type and a description."""
    entries = [entry for entry in parsed(thing)[section] if entry.type and entry.desc]
    return {name.strip("* "): entry.type for entry in entries for name in entry.name.split(",")}


def fields_of(cls):
    if dataclasses.is_dataclass(cls):
        return [field.name for field in dataclasses.fields(cls)]
    return getattr(cls, "_fields", [])


def test_the_search_follows_each_way_to_a_public_name():
    exported, of_a_module, in_the_manual = "select", "error_vs_a", "why_not_response"
    inherited, returned, held = "DensityEstimator.pdf", "Distribution.hdr", "Step"
    wanted = {exported, of_a_module, in_the_manual, inherited, returned, held, "plot"}
    assert wanted <= set(map(name_of, PUBLIC))


@each(PUBLIC)
def test_it_and_its_properties_say_what_they_are(thing):
    properties = members(thing)[1] if inspect.isclass(thing) else []
    assert [name_of(one) for one in [thing, *properties] if not one.__doc__] == []


@each([*FUNCTIONS, *MADE])
def test_each_parameter_has_its_type_its_default_and_a_description(thing):
    parameters = dict(inspect.signature(thing).parameters)
    parameters.pop("self", None)
    types = described(thing, "Parameters")
    assert list(types) == list(parameters)
    for name, parameter in parameters.items():
        if parameter.default is None:
            assert types[name].endswith((", optional", ", default=None")), name
        elif parameter.default is not parameter.empty:
            _, is_stated, default = types[name].partition(", default=")
            assert is_stated and eval(default) == parameter.default, name


@each([f for f in FUNCTIONS if inspect.signature(f).return_annotation is not None])
def test_it_says_what_it_returns(thing):
    returns = parsed(thing)["Returns"]
    assert returns and all(entry.type and entry.desc for entry in returns)


@each([cls for cls in CLASSES if fields_of(cls)])
def test_each_field_of_a_result_is_described(thing):
    fields = {name for name in fields_of(thing) if not name.startswith("_")}
    assert fields <= described(thing, "Attributes").keys()


@each([thing for thing in EXPORTED if inspect.isfunction(thing) or thing in MADE])
def test_each_estimator_and_main_function_has_an_example(thing):
    assert any(">>>" in line for line in parsed(thing)["Examples"])


@each([thing for thing in PUBLIC if ">>>" in (thing.__doc__ or "")])
def test_its_example_runs_alone_in_an_empty_folder(thing, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    example = doctest.DocTestParser().get_doctest(thing.__doc__, {}, name_of(thing), None, 0)
    report = []
    results = doctest.DocTestRunner(verbose=False).run(example, out=report.append)
    assert not results.failed, "".join(report)
