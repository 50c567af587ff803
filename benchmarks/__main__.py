import sys

from scripts.topics import run_topics

run_topics("benchmarks", sys.argv[1:])
