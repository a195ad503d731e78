"""How good the answers are. Each of certkit's figures is a proved upper bound, and a floor a proved lower one."""

import time

import certkit
from tests.benchmarks import inputs, rivals, tabu


def halves():
    for name, data in inputs.for_halves():
        frame, began = inputs.whitened(data), time.perf_counter()
        result = certkit.sign(data, check="final")
        seconds, root = time.perf_counter() - began, result.epsilon**0.5
        greedy = rivals.greedy_signs(frame)
        figures = {
            "best of 1,000 random": rivals.random_parts(frame, 2, 1000),
            "greedy": rivals.error(frame, greedy),
            "twinning": rivals.twinning(frame),
            "goodpoints": rivals.goodpoints(frame),
            "Frobenius tabu": tabu.frobenius(frame, greedy),
            "barrier tabu": tabu.barrier(frame, greedy),
            "walk alone": result.verdict.walk_discrepancy,
            "certkit": result.discrepancy,
            "floor": certkit.sign(data, polish=False, prove_floor=True, check="final").verdict.floor or 0.0,
        }
        ratios = {key: value / root if isinstance(value, float) else value for key, value in figures.items()}
        yield {"input": name, **ratios, "steps": len(result.certificate["steps"]), "seconds": seconds}


def thinning():
    for name, data, fraction in inputs.for_thinning():
        frame = inputs.whitened(data)
        keep = int(len(frame) * fraction)
        yield {
            "input": name,
            "kept": f"{keep} of {len(frame)}",
            "best of 20 leverage samples": rivals.leverage_samples(frame, keep, 20),
            "barrier method": rivals.barrier(frame, keep),
            "rounds alone": certkit.thin(data, keep=keep, polish=False, check="final").error,
            "certkit": certkit.thin(data, keep=keep, check="final").error,
        }


def parts():
    data = inputs.diabetes()
    for count in (3, 5, 8):
        yield {
            "parts": count,
            "best of 1,000 random": rivals.random_parts(inputs.whitened(data), count, 1000),
            "certkit": certkit.partition(data, count, check="final").error,
            "certkit, equal sizes": certkit.partition(data, count, equal_sizes=True, check="final").error,
        }
