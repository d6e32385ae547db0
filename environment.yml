# What a student needs: conda env create -f environment.yml. A test keeps it in step with
# pyproject.toml. For the book and the marking, add: pip install -e ".[test]"
name: pwt
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python>=3.11,<3.14 # an Intel Mac has no numba wheel for 3.14
  - beautifulsoup4>=4.12
  - cloudpickle>=3
  - defusedxml>=0.7.1
  - filelock>=3.13
  - ipykernel>=6.17,!=7.0.*,!=7.1.*,!=7.2.*,!=7.3.*
  - ipython>=7.34
  - ipywidgets>=7.7
  - jinja2>=3.1.2
  - jupyterlab>=4.2
  - matplotlib-base>=3.10 # the full packages would bring Qt
  - nbval>=0.11
  - numba>=0.60
  - numpy>=2.0
  - openpyxl>=3.1.3
  - pandas>=2.2.2
  - pillow>=10.3
  - platformdirs>=4
  - psutil>=5.9
  - pytest>=8
  - pytest-xdist>=3.6
  - requests>=2.31
  - scipy>=1.13
  - seaborn-base>=0.13
  - tqdm>=4.66
  - urllib3>=2
  - pip
  - pip:
      - highspy>=1.11
      - ioh>=0.3.18
      - pulp>=3.3.2,<5
      - -e .
