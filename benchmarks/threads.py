"""Options with a number of threads."""

from solver.model.options import Options


def on_threads(options: Options, threads: int) -> Options:
    return options.model_copy(update={"threads": threads}) if "threads" in Options.model_fields else options
