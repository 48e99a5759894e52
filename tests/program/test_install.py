from lib import solver

BUILD = solver.PROGRAM.parent


def sh(folder, *command):
    return solver.output_of(solver.execute(command, cwd=folder))


def test_installed_program_plots_an_example_and_its_headers_build_a_program(tmp_path):
    sh(tmp_path, "cmake", "--install", BUILD, "--prefix", tmp_path / "my prefix")
    sh(tmp_path, "my prefix/bin/yeenest", "run", "my prefix/share/yeenest/inputs/patch_subgrid.toml")
    assert "smith.png" in sh(tmp_path, "my prefix/bin/yeenest-plot", "results/patch_subgrid")
    assert str(BUILD) not in sh(tmp_path, "ldd", "my prefix/bin/yeenest")
    sh(
        tmp_path,
        "cmake",
        "-S",
        solver.ROOT / "tests" / "consumer",
        "-B",
        "app",
        "-G",
        "Ninja",
        f"-DCMAKE_PREFIX_PATH={tmp_path}/my prefix",
    )
    sh(tmp_path, "cmake", "--build", "app")
    assert sh(tmp_path, *solver.launcher(2), "app/cavity").startswith("2.1")


def test_source_refuses_fast_math():
    compiler = ["c++", "-fsyntax-only", solver.ROOT / "src" / "base" / "strict_math.cpp"]
    for flag in ("-Ofast", "-ffinite-math-only"):
        assert "cannot be compiled with fast math" in solver.execute([*compiler, flag]).stderr


def test_debian_package_declares_its_dependencies(tmp_path):
    sh(tmp_path, "cpack", "--config", BUILD / "CPackConfig.cmake", "-B", tmp_path)
    (package,) = tmp_path.glob("yeenest_*.deb")
    depends = sh(tmp_path, "dpkg-deb", "--field", package, "Depends")
    for name in (
        "openmpi-bin",
        "libpetsc-real",
        "libslepc-real",
        "libhdf5-openmpi",
        "python3-matplotlib",
        "python3-h5py",
    ):
        assert name in depends
    assert "./usr/bin/yeenest-plot" in sh(tmp_path, "dpkg-deb", "--contents", package)


def test_scaling_study_gives_a_table_a_plot_and_job_files(tmp_path):
    study = [
        "env",
        f"YEENEST_BUILD={BUILD}",
        solver.ROOT / "scripts" / "scaling",
        "weak",
        solver.INPUTS / "modes.toml",
        "--ranks",
        1,
        8,
    ]
    assert "| 8 | 8,360 |" in sh(tmp_path, *study, "--steps", 20, "-o", "here")
    assert (tmp_path / "here" / "scaling.png").exists()
    sh(tmp_path, *study, "--slurm", "--launcher=srun --mpi=pmix", "-o", "$(odd) name")
    job = (tmp_path / "$(odd) name" / "job-8.sbatch").read_text()
    assert "--ntasks=8" in job and "\nsrun --mpi=pmix /" in job and f"'{tmp_path}/$(odd) name/ranks-8'" in job
