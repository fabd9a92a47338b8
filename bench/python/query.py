"""Loads a file with lxml or treeski. Prints a query's number, and the seconds of the query alone.

Usage: query.py lxml|treeski FILE QUERY
"""

import os
import sys
import time

library, file, query = sys.argv[1:]
if library == "lxml":
    from lxml import etree

    evaluate = etree.parse(file, etree.XMLParser(huge_tree=True)).xpath
else:
    import treeski

    evaluate = treeski.load(file).query

start = time.perf_counter()
answer = evaluate(query)
print(f"{answer:.0f} {time.perf_counter() - start}", flush=True)
# Freeing lxml's tree takes long, and is no part of the job.
os._exit(0)
