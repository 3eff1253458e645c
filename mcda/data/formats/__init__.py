"""Bytes to cells or arrays, one file a format. What the cells mean is for `mcda.data.infer` to guess."""
