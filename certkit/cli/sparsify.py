"""`certkit sparsify`."""

from certkit.cli.job import Depth, Detach, Effort, Error, Invocation, Keep, Output, Split, amount, run_job
from certkit.cli.options import Input, Json, Quiet, Seed, with_reading
from certkit.graphs.request import Sparsify, as_graph
from certkit.readers import ReadOptions


@with_reading
def sparsify(
    source: Input,
    *,
    reading: ReadOptions,
    keep: Keep = None,
    error: Error = None,
    output: Output = None,
    split: Split = None,
    effort: Effort = 1.0,
    check: Depth = "full",
    seed: Seed = 0,
    detach: Detach = False,
    as_json: Json = False,
    quiet: Quiet = False,
) -> int:
    """Keep few of a graph's edges, reweighted so that every cut and the spectrum stay close, and prove the error.

    Exits 3 if --keep and --error cannot both be met; the certificate is then for the best subgraph found.

    Example: certkit sparsify network.edgelist --keep 25% --split sparse.csv
    """
    job = Sparsify(keep=amount(keep), error=error, effort=effort, seed=seed, check=check, detach=detach)
    call = Invocation(
        source=source, reading=as_graph(reading), output=output, split=split, as_json=as_json, quiet=quiet
    )
    return run_job(job, call)
