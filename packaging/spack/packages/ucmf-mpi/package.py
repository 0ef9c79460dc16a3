# UNTRIED: no Spack has run this recipe. It builds a checkout; docs/clusters.md has the commands.
from spack.package import CMakePackage, depends_on, variant, version


class UcmfMpi(CMakePackage):
    """Classifies and embeds the nodes of a graph, on one core or many MPI ranks."""

    has_code = False
    version("0.1.0")

    variant("parquet", default=False, description="Read Parquet files")

    depends_on("c", type="build")
    depends_on("cxx", type="build")
    depends_on("cmake@3.21:", type="build")

    depends_on("mpi")
    depends_on("hdf5@1.10.7: +mpi")
    depends_on("metis@5:")
    depends_on("boost@1.71: +program_options +math")
    depends_on("eigen@3.4:")
    depends_on("fmt@9:")
    depends_on("highway@1:")
    depends_on("nlohmann-json@3:")
    for library in "bzip2", "libzip", "matio", "pugixml", "utf8proc", "xz", "zlib-api", "zstd":
        depends_on(library)
    depends_on("arrow@19: +parquet +snappy +zlib +zstd", when="+parquet")

    def cmake_args(self):
        return [self.define_from_variant("UCMF_PARQUET", "parquet")]
