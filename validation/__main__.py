import sys

from validation.topics import run_topics

run_topics("validation", sys.argv[1:])
