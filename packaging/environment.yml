# All that building and testing need, for users without root. docs/clusters.md has the commands.
name: ucmf_mpi
channels:
  - conda-forge
  - nodefaults
dependencies:
  - c-compiler
  - cxx-compiler
  - cmake
  - make
  - openmpi >=5
  - hdf5 * mpi_openmpi*
  - metis
  - eigen
  - fmt
  - libboost-devel
  - libhwy
  - nlohmann_json
  # File formats
  - bzip2
  - liblzma-devel
  - libmatio
  - libutf8proc
  - libzip
  - pugixml
  - zlib
  - zstd
  # Parquet, which is optional
  - libarrow >=19
  - libparquet
  # The tests
  - doctest
  - rapidcheck
  - h5py
  - networkx
  - pandas
  - pyarrow-core
  - scipy
