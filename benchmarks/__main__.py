import sys

from validation.topics import run_topics

run_topics("benchmarks", sys.argv[1:])
