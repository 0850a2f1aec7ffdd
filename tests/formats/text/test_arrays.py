"""MATLAB and NumPy files, and the same samples given in Python."""

import io
import pickle

import h5py
import numpy as np
import pandas as pd
import pytest
import scipy.io

from patterncraft import PatterncraftError, SampledPattern, load_pattern
from patterncraft.formats.spec.resolve import load_patterns
from patterncraft.formats.text import matlab
from patterncraft.formats.text.arrays import arrays_text
from tests.formats.lopsided import (
    across_db,
    assert_azimuth_cut,
    assert_elevation_cut,
    field,
    sphere_dbi,
    upward_db,
)

A, E, THETA = np.arange(0, 360, 5), np.arange(-90, 91, 2), np.arange(0, 181, 2)
DBI = 15 + across_db(A)
SPHERE = sphere_dbi(A, 90 - THETA[:, None])
MESH = np.meshgrid(A, THETA)

CUTS = {
    "named": {"azimuth_deg": A, "gain_dbi": DBI},
    "level first, with settings": {"gain_dbi": DBI, "angle": A, "freq_hz": 1.9e9, "note": "horn"},
    "a table": {"gain_dbi": np.column_stack([A, DBI])},
    "a table on its side": {"gain_dbi": np.array([A, DBI])},
    "complex": {"phi": np.radians(A), "E": field(DBI) * np.exp(1j * A)},
    "frequencies": {
        "az": A,
        "freq_mhz": [900, 1900, 2600],
        "gain_dbi": np.array([DBI / 2, DBI, DBI / 2]),
    },
}
SPHERES = {
    "vectors": {"theta": THETA, "phi": A, "gain_dbi": SPHERE},
    "transposed": {"theta": THETA, "phi": A, "gain_dbi": SPHERE.T},
    "meshes": {"phi": MESH[0], "theta": MESH[1], "gain_dbi": SPHERE},
    "two cuts": {"az": A, "el": E, "gain_az_dbi": DBI, "gain_el_dbi": 15 + upward_db(E)},
}


def npz(arrays):
    np.savez(stored := io.BytesIO(), **arrays)
    return stored.getvalue()


def mat(arrays):
    scipy.io.savemat(stored := io.BytesIO(), arrays, do_compression=True)
    return stored.getvalue()


def structure(arrays):
    return mat({"result": arrays})


def mat_73(arrays):
    """MATLAB's own header, then HDF5 with the sides reversed and text as 16-bit numbers."""
    with h5py.File(stored := io.BytesIO(), "w", userblock_size=512) as file:
        for name, value in arrays.items():
            is_text = isinstance(value, str)
            array = np.atleast_2d(np.array([*map(ord, value)], "u2") if is_text else value).T
            if np.iscomplexobj(array):
                array = np.rec.fromarrays([array.real, array.imag], names="real,imag")
            file[name] = array
            file[name].attrs["MATLAB_class"] = np.bytes_("char" if is_text else "double")
    return b"MATLAB 7.3 MAT-file".ljust(512) + stored.getvalue()[512:]


@pytest.mark.parametrize("writer", [npz, mat, structure, mat_73, dict])
@pytest.mark.parametrize("layout", [*CUTS, *SPHERES])
def test_arrays_in_a_file_or_a_dict(load, monkeypatch, writer, layout):
    # Starting a process for each would take most of a minute.
    monkeypatch.setattr(matlab, "matlab_text", lambda c: arrays_text(matlab.read_arrays(c)))
    pattern = (load_pattern if writer is dict else load)(
        writer((CUTS | SPHERES)[layout]), aim=False
    )
    assert_azimuth_cut(pattern, 15)
    assert pattern.info.level == ("relative" if layout == "complex" else "gain")
    if layout in SPHERES:
        assert_elevation_cut(pattern)


def test_a_square_array_is_not_guessed_at(load, offered):
    phi = np.linspace(0, 360, THETA.size)
    content = npz({"theta": THETA, "phi": phi, "gain_dbi": sphere_dbi(phi[:, None], 90 - THETA)})
    spec = next(spec for spec in offered(load, content, aim=False) if "rows are phi" in spec)
    assert_elevation_cut(load_pattern(spec))


def test_a_matlab_file_that_crashes_its_parser_is_only_refused(load):
    scipy.io.savemat(stored := io.BytesIO(), {"a": DBI})
    doubles = np.array([9, DBI.nbytes], "u4").tobytes()  # the type of its numbers, and their length
    with pytest.raises(PatterncraftError, match=r"pattern\.txt: .* damaged"):
        load(stored.getvalue().replace(doubles, b"\x13" + doubles[1:]))
    with pytest.raises(PatterncraftError, match="no array of numbers"):
        load(mat({"note": "horn"}))


class Trap:
    def __reduce__(self):
        return pytest.fail, ("a file was unpickled",)


def test_nothing_is_unpickled(load):
    np.save(stored := io.BytesIO(), trap := np.array([Trap()]))
    for content in (stored.getvalue(), npz({"gain": trap})):
        with pytest.raises(PatterncraftError, match="never loaded"):
            load(content)
    with pytest.raises(PatterncraftError):
        load(pickle.dumps(Trap()), "a.npy")


def test_an_array_that_declares_too_much_is_refused_before_it_is_made(load):
    np.save(stored := io.BytesIO(), np.zeros(100_000))
    with pytest.raises(PatterncraftError, match="limit"):
        load(stored.getvalue().replace(b"(100000,), }    ", b"(1000000000,), }")[:200])


FRAME = pd.DataFrame({"Angle (deg)": A, "Gain (dBi)": DBI})
LONG = pd.DataFrame({"theta": MESH[1].ravel(), "phi": MESH[0].ravel(), "dBi": SPHERE.ravel()})
OBJECTS = {
    "frame": (FRAME, {}),
    "frame with an index": (FRAME.set_index("Angle (deg)"), {}),
    "rows of a frame": (pd.concat([FRAME, FRAME], ignore_index=True).iloc[72:], {}),
    "frame with no names": (pd.DataFrame(FRAME.to_numpy()), {}),
    "series": (pd.Series(DBI, A), {}),
    "array": (FRAME.to_numpy(), {}),
    "tuple": ((A, DBI), {}),
    "lists": ([A.tolist(), DBI.tolist()], {}),
    "levels and a range": (DBI, {"azimuth": "0:355:5"}),
    "levels and angles": (field(DBI), {"azimuth": A, "unit": "field"}),
    "long frame": (LONG, {}),
    "pivot": (LONG.pivot(index="theta", columns="phi", values="dBi"), {}),
    "matrix and angles": (SPHERE, {"phi": A, "theta": THETA}),
    "matrix and ranges": (SPHERE, {"phi": "0:355:5", "theta": "0:180:2"}),
    "flat and ranges": (SPHERE.ravel(), {"theta": "0:180:2", "phi": "0:355:5"}),
}


@pytest.mark.parametrize("kind", OBJECTS)
def test_objects(kind):
    data, options = OBJECTS[kind]
    pattern = load_pattern(data, aim=False, name="Mine", **options)
    assert_azimuth_cut(pattern, 15)
    assert (pattern.name, pattern.info.spec, pattern.info.warnings) == ("Mine", None, ())


def test_a_question_about_a_frame_shows_the_call_to_make():
    frame = FRAME.assign(Simulated=DBI / 2)
    with pytest.raises(PatterncraftError, match=r"load_pattern\(data, column='2'\)"):
        load_pattern(frame)
    assert_azimuth_cut(load_pattern(frame, column=2, aim=False), 15)


def test_a_pattern_takes_the_options_of_every_spec():
    turned = SampledPattern(A + 100, DBI)
    assert_azimuth_cut(load_pattern(turned, turn_deg=-100, peak_gain_dbi=12), 12)
    assert abs(load_pattern(turned, aim=True).info.turn_deg + 100) < 20
    assert load_pattern(turned) is turned
    with pytest.raises(PatterncraftError, match="already loaded"):
        load_pattern(turned, unit="db")


def test_objects_among_specs():
    assert len(load_patterns([FRAME, "irp", (A, DBI)])[0]) == 3
    assert len(load_patterns(FRAME)[0]) == 1
