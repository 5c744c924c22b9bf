# All that building, testing and using mdpworm needs, without root. docs/installing.md says how to use it.
name: mdpworm
channels: [conda-forge, nodefaults]
dependencies:
  # To build
  - c-compiler
  - cxx-compiler
  - cmake
  - ninja
  - git
  - cli11
  - eigen >=5
  - fmt >=11
  - hdf5
  - libboost-devel
  - libhwy
  - nlohmann_json
  - openmpi
  - zlib
  # The Python package
  - python >=3.10
  - pip
  - pybind11
  - scikit-build-core
  - h5py
  - matplotlib-base
  - numpy
  - pandas
  # The tests
  - benchmark
  - gmock
  - gtest
  - rapidcheck
  - ipykernel
  - jsonschema
  - nbclient
  - pyerrors
  - pymbar-core
  - pytest
  # The manual as a site
  - furo
  - katex
  - myst-parser
  - sphinx
