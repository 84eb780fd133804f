"""Reading pages on other machines, through Dask."""
