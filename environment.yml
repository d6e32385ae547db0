# For conda: conda env create -f environment.yml. A test keeps this in step with pyproject.toml.
name: pwt
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - ipykernel>=6.29,<7
  - ipywidgets>=8.1
  - jupyterlab>=4.2
  - matplotlib>=3.9
  - numba>=0.60
  - numpy>=2.0
  - openpyxl>=3.1
  - pandas>=2.2.2
  - pooch>=1.8
  - psutil>=5.9
  - scipy>=1.13
  - seaborn>=0.13
  - tqdm>=4.66
  - pip
  - pip:
      - highspy>=1.11
      - ioh>=0.3.18
      - pulp>=3.3.2,<5
      - -e .
