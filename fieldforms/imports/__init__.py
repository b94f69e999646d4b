"""Import a file: keep it as a draft, preview its plan, then store all of it or nothing."""
