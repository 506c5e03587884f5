"""The residual state after release and machining, and the state in service."""
