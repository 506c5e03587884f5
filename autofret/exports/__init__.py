"""From a test machine's file to a `Record` of engineering strain and stress. `export.read_export` is the way in."""
