from fixtures import scratch_folder, start  # noqa: F401
