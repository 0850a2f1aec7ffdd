"""A cone as solids: a triangle mesh (.stl) or exact surfaces (.step).

Millimetres, with boresight along +z, the dipole along x and the disc's front face at z = 0.
"""

import tempfile
from pathlib import Path

import numpy as np

from patterncraft.antenna.cone.reflector import ConeReflector
from patterncraft.antenna.cone.sheet_metal import arm_span_mm, section_mm
from patterncraft.antenna.pattern import RadiationPattern
from patterncraft.errors import PatterncraftError
from patterncraft.formats.export.output import Output, single_cone

_FACETS = 360  # around the axis; their chords lie within 0.004% of the radius
_WIRE_FACETS = 48
_STL_HEADER_BYTES = 80


def stl(pattern: RadiationPattern, thickness_mm: float) -> Output:
    import trimesh

    cone, warnings = single_cone(pattern)
    solids = [trimesh.creation.revolve(section_mm(cone, thickness_mm), sections=_FACETS)]
    for side in (1, -1) if cone.has_dipole else ():
        ends_mm = np.array([(side * x, 0.0, cone.feed_height_mm) for x in arm_span_mm(cone)])
        radius_mm = cone.dipole_mm.radius
        solids.append(trimesh.creation.cylinder(radius_mm, segment=ends_mm, sections=_WIRE_FACETS))
    content = trimesh.exchange.stl.export_stl(trimesh.util.concatenate(solids))
    header = f"{_title(thickness_mm)}; units mm".encode().ljust(_STL_HEADER_BYTES)
    return Output(header + content[_STL_HEADER_BYTES:], _note(cone, thickness_mm), warnings)


def step(pattern: RadiationPattern, thickness_mm: float) -> Output:
    cone, warnings = single_cone(pattern)
    try:
        from OCP.BRep import BRep_Builder
        from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeFace, BRepBuilderAPI_MakePolygon
        from OCP.BRepPrimAPI import BRepPrimAPI_MakeCylinder, BRepPrimAPI_MakeRevol
        from OCP.gp import gp, gp_Ax2, gp_Dir, gp_Pnt
        from OCP.TopoDS import TopoDS_Compound
    except ImportError as error:
        raise PatterncraftError(
            f"A .step file needs Open CASCADE, which cannot be loaded ({error}). Install it with "
            "'pip install cadquery-ocp-novtk', which on Linux also needs the package libgl1, or "
            "write .stl."
        ) from error

    outline = BRepBuilderAPI_MakePolygon()
    for radius_mm, height_mm in section_mm(cone, thickness_mm):
        outline.Add(gp_Pnt(radius_mm, 0.0, height_mm))
    outline.Close()
    face = BRepBuilderAPI_MakeFace(outline.Wire()).Face()
    builder, solids = BRep_Builder(), TopoDS_Compound()
    builder.MakeCompound(solids)
    builder.Add(solids, BRepPrimAPI_MakeRevol(face, gp.OZ_s()).Shape())
    start_mm, tip_mm = arm_span_mm(cone)
    for side in (1.0, -1.0) if cone.has_dipole else ():
        axis = gp_Ax2(gp_Pnt(side * start_mm, 0.0, cone.feed_height_mm), gp_Dir(side, 0.0, 0.0))
        arm = BRepPrimAPI_MakeCylinder(axis, cone.dipole_mm.radius, tip_mm - start_mm)
        builder.Add(solids, arm.Shape())
    return Output(_step_file(solids, _title(thickness_mm)), _note(cone, thickness_mm), warnings)


def _step_file(shape: object, title: str) -> bytes:
    from OCP.IFSelect import IFSelect_ReturnStatus
    from OCP.Interface import Interface_Static
    from OCP.Message import Message, Message_Gravity
    from OCP.STEPControl import STEPControl_StepModelType, STEPControl_Writer

    for printer in Message.DefaultMessenger_s().Printers():  # or it prints its statistics
        printer.SetTraceLevel(Message_Gravity.Message_Fail)
    writer = STEPControl_Writer()
    Interface_Static.SetCVal_s("write.step.product.name", title)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "cone.step")
        statuses = (
            writer.Transfer(shape, STEPControl_StepModelType.STEPControl_AsIs),
            writer.Write(str(path)),
        )
        if any(status != IFSelect_ReturnStatus.IFSelect_RetDone for status in statuses):
            raise PatterncraftError("Open CASCADE could not write this shape. Write .stl instead.")
        return path.read_bytes()


def _title(thickness_mm: float) -> str:
    return f"Cone reflector, sheet {thickness_mm:g} mm"


def _note(cone: ConeReflector, thickness_mm: float) -> str:
    feed = (
        f"The dipole lies along x, and its port is the gap of {2 * arm_span_mm(cone)[0]:.3g} mm."
        if cone.has_dipole
        else f"The point feed, at z = {cone.feed_height_mm:g} mm, has no shape."
    )
    return (
        f"The sheet is {thickness_mm:g} mm thick, behind the disc and outside the wall. Lengths "
        f"are in mm, and boresight is +z. {feed}"
    )
