"""Tables as people really save them.

`source.open_table` opens CSV, gzip, zip, Parquet or xlsx.
`table.Table` streams a CSV file as batches of text columns, each row with its line number.
`numbers` and `times` parse a column at a time, and mark each cell that is wrong or ambiguous.
Nothing here knows what a column means.
"""
