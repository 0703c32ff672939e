"""The steps of a study: tables in, tables out. The workflow's scripts call one each."""
