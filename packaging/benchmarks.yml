# The Python in which jobs/benchmark.sh finds its peers at their fastest. See docs/performance.md.
channels:
  - conda-forge
dependencies:
  - python=3.12
  - pytorch-cpu
  - pytorch_sparse
  - h5py
  - networkx
  - scikit-learn
  - scipy
