"""UNTESTED: this recipe is written for Spack 1.0, and has not been run. It builds the checkout that it lies in."""
# Spack's modules exist only inside Spack.
# mypy: ignore-errors
from pathlib import Path

from spack_repo.builtin.build_systems.cmake import CMakePackage

from spack.package import depends_on, variant, version


class Yeenest(CMakePackage):
    """3-D FDTD solver with stable subgrids under MPI."""

    git = Path(__file__).resolve().parents[5].as_uri()

    version("main", branch="main")
    variant("plots", default=True, description="What yeenest-plot needs")

    depends_on("c", type="build")
    depends_on("cxx", type="build")
    depends_on("cmake@3.22:", type="build")
    depends_on("pkgconfig", type="build")
    depends_on("mpi@3.0:")
    depends_on("hdf5@1.10.3: +mpi")
    depends_on("petsc@3.18: +mpi +double ~complex")
    depends_on("slepc@3.18:")
    depends_on("boost@1.74: +program_options")
    depends_on("eigen@3.4:")
    depends_on("fmt@9.1: +pic")
    depends_on("highway@1.0.3:")
    depends_on("muparser@2.3.3:")
    depends_on("nlohmann-json@3.11:")
    depends_on("tomlplusplus@3.3:")
    for module in ("py-h5py", "py-matplotlib", "py-numpy"):
        depends_on(module, when="+plots", type="run")
