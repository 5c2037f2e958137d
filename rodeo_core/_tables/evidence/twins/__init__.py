"""The twin test: does a column still predict y once the other columns are known?"""
