# For conda: conda env create -f environment.yml. A test keeps this in step with pyproject.toml.
name: pwt
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - defusedxml>=0.7.1
  - ipykernel>=6.17,<7
  - ipython>=7.34
  - ipywidgets>=7.7
  - jinja2>=3.1.2
  - jupyterlab>=4.2
  - matplotlib>=3.10
  - numba>=0.60
  - numpy>=2.0
  - openpyxl>=3.1
  - pandas>=2.2.2
  - pillow>=10.3
  - pooch>=1.8
  - psutil>=5.9
  - requests>=2.31
  - scipy>=1.13
  - seaborn>=0.13
  - tqdm>=4.66
  - pip
  - pip:
      - highspy>=1.11
      - ioh>=0.3.18
      - pulp>=3.3.2,<5
      - -e .
      # For the assignments, the book and the tests.
      - beautifulsoup4>=4.12
      - distributed>=2024.8
      - myst-nb>=1.4
      - nbgrader>=0.9.6
      - nbval>=0.11
      - playwright>=1.45
      - pypdf>=5
      - pytest-xdist>=3.6
      - pytest>=8
      - pyyaml>=6.0.2
      - sphinx-book-theme>=1.4
      - sphinx-mathjax-offline>=0.0.2
      - sphinx-revealjs>=3.2
      - xlsxwriter>=3.2
