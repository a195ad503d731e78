"""Mutation testing of the checker's proofs: `python tests/checker/mutation.py [FILE...]`.

The tests are collected and run once, to learn which of them reach which line. Each mutant is then a forked process in
which one function has other code, or one constant another value, and which stops at its first failing test. Exits 1 if
a mutant survives that `survivors.txt` and `float_survivors.txt` do not excuse, or if they name one that does not exist.
"""

import gc
import os
import signal
import sys
import time
from collections import Counter, defaultdict
from pathlib import Path
from types import CodeType, FunctionType

import pytest

HERE = Path(__file__).resolve().parent
PACKAGE = HERE.parents[1] / "proofs_check"
TARGETS = ["rules/*.py", "comparisons.py", "frame.py", "potential.py", "space.py", "verifier.py"]
TARGETS += ["walking.py", "problem.py", "plan.py", "arithmetic/lists.py", "arithmetic/float_*.py"]
TARGETS += ["rules/graph/__init__.py", "rules/graph/edges.py", "rules/graph/gradients.py"]
FLOAT_TESTS = ["test_floats.py", "test_floats_radii.py", "test_floats_machine.py"]
"""These judge the mutants of the float back end, and no others."""
GRAPH_TESTS = ["test_gradients.py", "test_graph_claims.py"]
TESTS = ["test_forgeries.py", "test_bounds.py", "test_comparisons.py", "test_positivity.py", "test_verifier.py"]
TESTS += ["test_proofs.py", "test_rank.py", "test_digests.py", "test_verdict.py", "test_shortcuts.py"]
SELECTION = "not valid_but_for and not holds_the_reference and not reference_bounds and not stays_under and not mpmath"
SELECTION += " and not in_a_new_process and not need_no_matrix and not search_proves and not keeps_its_digest"
SELECTION += " and not (forgery_is_rejected and -float]) and not loads_no_rule and not as_often and not more_often"
"""These take long, and test the forgeries, the reference or a back end more than they test the rules."""
EXACT_RULES = {"claims.py", "path.py", "profile.py", "rounds.py", "whitening.py"}
EXACT_RULES |= {"blocks.py", "constraints.py", "floor.py", "problem.py", "design.py", "gaps.py", "robustness.py"}
OF_THE_POTENTIAL = ("test_each_stated_number", "test_low_precision", "test_values_agree")
"""A mutant of one of the exact rules is spared these tests."""
CPU_SECONDS = 10
"""A test that takes this long has met an endless loop."""


def excused():
    """The listed mutants. A line that starts with # gives the reason for those below it."""
    lines = (
        line for name in ("survivors.txt", "float_survivors.txt") for line in (HERE / name).read_text().splitlines()
    )
    return {line for line in lines if line and not line.startswith("#")}


def tests_for(path):
    if Path(path).parent.name == "graph":
        return GRAPH_TESTS
    return FLOAT_TESTS if Path(path).name.startswith("float_") else TESTS


def family(item):
    """Tests of one family mostly fail together, so each family has a turn before any has a second."""
    given = item.callspec.params if hasattr(item, "callspec") else {}
    return item.originalname, given.get("words") or str(given.get("name")).split("-")[0], given.get("backend")


def codes(code):
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from codes(constant)


class Runner:
    def __init__(self, paths):
        self.paths, self.reaching, self.cost, self.kills = paths, defaultdict(set), {}, defaultdict(Counter)
        self.failed = True

    def pytest_runtestloop(self, session):
        from tests.checker.mutants import mutants

        self.items = session.items
        failing = [item.name for index, item in enumerate(self.items) if not self.trace(index)]
        if session.testsfailed or failing:
            pytest.exit(f"The tests fail with no mutant: {failing or 'they cannot be collected'}", 2)
        self.functions = [value for value in gc.get_objects() if type(value) is FunctionType]
        gc.freeze()
        made, survivors, listed = set(), [], excused()
        for path in self.paths:
            for mutant in mutants(path, path.relative_to(PACKAGE).as_posix()):
                made.add(mutant.name)
                if mutant.name not in listed and not self.killed(str(path), mutant):
                    survivors.append(mutant.name)
                    print(f"SURVIVED {mutant.name}", flush=True)
        names = tuple(path.relative_to(PACKAGE).as_posix() for path in self.paths)
        stale = sorted(name for name in listed - made if name.startswith(names))
        for name in stale:
            print(f"STALE {name}")
        killed = len(made - listed) - len(survivors)
        print(f"\n{len(made)} mutants: {killed} killed, {len(made & listed)} excused, {len(survivors)} survived")
        self.failed = bool(survivors or stale)
        return True

    def trace(self, index):
        names = {str(path) for path in self.paths if self.items[index].path.name in tests_for(path)}

        def follow(frame, event, _):
            if frame.f_code.co_filename in names:
                self.reaching[frame.f_code.co_filename, frame.f_lineno].add(index)
                return follow

        passed = run(self.items[index])  # This also fills the test's caches.
        start = time.process_time()
        sys.settrace(follow)
        run(self.items[index])
        sys.settrace(None)
        self.cost[index] = time.process_time() - start
        return passed

    def killed(self, filename, mutant):
        kills, line_kills = self.kills[filename, mutant.function], self.kills[filename, mutant.lines]
        reaching = set().union(*(self.reaching[filename, line] for line in mutant.lines))
        if mutant.function is None:
            reaching = {index for index, item in enumerate(self.items) if item.path.name in tests_for(filename)}
        if Path(filename).name in EXACT_RULES:
            reaching = {index for index in reaching if not self.items[index].name.startswith(OF_THE_POTENTIAL)}
        turns, met = {}, Counter()
        for index in sorted(reaching, key=self.cost.get):
            turns[index] = met[kind := family(self.items[index])]
            met[kind] += 1
        order = sorted(turns, key=lambda index: (-line_kills[index], -kills[index], turns[index]))
        reader, writer = os.pipe()
        if not (child := os.fork()):
            self.attempt(filename, mutant, order, writer)
        os.close(writer)
        with os.fdopen(reader) as pipe:
            ready, *started = pipe.read().splitlines() or [None]
        _, status = os.waitpid(child, 0)
        if ready != "ready":
            pytest.exit(f"Could not apply {mutant.name}.", 2)
        if status:
            kills[int(started[-1])] += 1
            line_kills[int(started[-1])] += 1
        return bool(status)

    def attempt(self, filename, mutant, order, writer):
        """In the child. Its exit status is 0 only if every test passes."""
        status = 1
        try:
            (self.change_function if mutant.function else change_constants)(filename, mutant)
            os.write(writer, b"ready\n")
            for index in order:
                os.write(writer, b"%d\n" % index)
                signal.setitimer(signal.ITIMER_VIRTUAL, CPU_SECONDS)
                if not run(self.items[index]):
                    return
            status = 0
        finally:
            os._exit(status)

    def change_function(self, filename, mutant):
        [code] = (c for c in codes(mutant.compile(filename)) if c.co_qualname == mutant.function)
        place = (filename, mutant.function)
        [function] = (f for f in self.functions if (f.__code__.co_filename, f.__code__.co_qualname) == place)
        function.__code__ = code


def change_constants(filename, mutant):
    """In their own module, and in each module of the checker that has imported them."""
    modules = [vars(module) for name, module in sys.modules.items() if name.startswith(PACKAGE.name)]
    [own] = (names for names in modules if names["__file__"] == filename)
    changed = {"__name__": own["__name__"]}
    exec(mutant.compile(filename), changed)
    for name, old in [(name, value) for name, value in own.items() if isinstance(value, int | float)]:
        for names in modules:
            if names.get(name) is old:
                names[name] = changed[name]


def run(item):
    """The selected tests take parameters and no fixtures, so they can be called directly."""
    try:
        item.obj(**(item.callspec.params if hasattr(item, "callspec") else {}))
    except (Exception, pytest.fail.Exception):
        return False
    return True


if __name__ == "__main__":
    runner = Runner([path for pattern in sys.argv[1:] or TARGETS for path in sorted(PACKAGE.glob(pattern))])
    if not runner.paths:
        sys.exit(f"No file of {PACKAGE} matches.")
    files = sorted({str(next(HERE.rglob(name))) for path in runner.paths for name in tests_for(path)})
    pytest.main(["-qs", "-p", "no:cacheprovider", "-k", SELECTION, *files], [runner])
    sys.exit(int(runner.failed))
