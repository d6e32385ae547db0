"""General plumbing, which knows nothing of packing or travelling.

- `arrays` names the kinds of array, and `checks` turns what users pass into them. `labels` keeps
  the meaning of a pandas index.
- `text_files` reads and writes files safely, and `shell` quotes the commands that messages suggest.
- `jit` compiles kernels, `fingerprints` tells when their source has changed, and `compiling` stops
  the clock meanwhile. `interrupts` makes Ctrl-C wait, and `progress` shows bars.
"""
