name: rainatlas
channels: [conda-forge, bioconda]
dependencies:
  - python >=3.11
