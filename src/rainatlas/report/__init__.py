"""The atlas as a static site: one page, its code, and its data as scripts that load from disk."""
