import sys

from scripts.topics import run_topics

run_topics("validation", sys.argv[1:])
