"""The numerical study of He, Hu, Kwok and Ye, recomputed. `fracmort reproduce` runs it."""
