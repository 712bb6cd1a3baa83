#!/usr/bin/python3
"""Renders the flow of examples/obstacle.lua with VTK: streamlines, and the pressure on a slice.

    xvfb-run -a scripts/render_obstacle.py out/obstacle.vtk.series docs/obstacle.png
"""
import json
import sys
from pathlib import Path

import vtk

SIZE = (860, 360)
SUPERSAMPLING = 3
VIRIDIS = ["440154", "3b528b", "21918c", "5ec962", "fde725"]
BLUE_TO_RED = ["1b3f8f", "74a5d6", "ebe9e6", "e38a6b", "8e1223"]
OBSTACLE = (7 / 16, 9 / 16, 5 / 16, 11 / 16, 5 / 16, 11 / 16)
INK = (0.15, 0.15, 0.15)


def filtered(algorithm, source=None, **settings):
    """The output of a VTK algorithm, after Set<Name>(value) for each setting."""
    if source is not None:
        algorithm.SetInputData(source)
    configured(algorithm, **settings).Update()
    return algorithm.GetOutput()


def configured(thing, **settings):
    for name, value in settings.items():
        getattr(thing, "Set" + name)(value)
    return thing


def read_last(series):
    name = json.loads(series.read_text())["files"][-1]["name"]
    flow = filtered(vtk.vtkUnstructuredGridReader(), FileName=str(series.parent / name),
                    ReadAllScalars=True, ReadAllVectors=True)
    flow.GetPointData().SetActiveVectors("velocity")
    return flow


def colour_map(stops, low, high):
    colours = vtk.vtkColorTransferFunction()
    for i, stop in enumerate(stops):
        levels = (level / 255 for level in bytes.fromhex(stop))
        colours.AddRGBPoint(low + (high - low) * i / (len(stops) - 1), *levels)
    colours.SetVectorModeToMagnitude()
    return colours


def actor(surface, field=None, colours=None, **looks):
    mapper = configured(vtk.vtkPolyDataMapper(), InputData=surface, ScalarVisibility=bool(field))
    if field:
        mapper.SetScalarModeToUsePointFieldData()
        mapper.SelectColorArray(field)
        configured(mapper, LookupTable=colours, InterpolateScalarsBeforeMapping=True)
    result = configured(vtk.vtkActor(), Mapper=mapper)
    configured(result.GetProperty(), **looks)
    return result


def streamlines(flow):
    """Tubes from two sheets of seeds on the inlet, which cross in front of the obstacle."""
    points = vtk.vtkPoints()
    for i in range(12):
        along = 0.5 + (i - 5.5) * 0.06
        points.InsertNextPoint(0.001, along, 0.53)
        points.InsertNextPoint(0.001, 0.53, along)
    lines = filtered(vtk.vtkStreamTracer(), flow, IntegratorType=vtk.vtkStreamTracer.RUNGE_KUTTA4,
                     SourceData=configured(vtk.vtkPolyData(), Points=points),
                     MaximumPropagation=4, InitialIntegrationStep=0.1, ComputeVorticity=False)
    tubes = filtered(vtk.vtkTubeFilter(), lines, Radius=0.006, NumberOfSides=10)
    colours = colour_map(VIRIDIS, 0, tubes.GetPointData().GetArray("velocity").GetMaxNorm())
    return actor(tubes, "velocity", colours, Ambient=0.35, Diffuse=0.7), colours


def pressure_slice(flow):
    plane = configured(vtk.vtkPlane(), Origin=(0, 0, 0.5001), Normal=(0, 0, 1))
    cut = filtered(vtk.vtkCutter(), filtered(vtk.vtkCellDataToPointData(), flow), CutFunction=plane)
    colours = colour_map(BLUE_TO_RED, *cut.GetPointData().GetArray("pressure").GetRange())
    return actor(cut, "pressure", colours, Lighting=False), colours


def scale(title, colours):
    bar = configured(vtk.vtkScalarBarActor(), LookupTable=colours, Title=title, NumberOfLabels=2,
                     Orientation=0, Position=(0.5, 0.01), Width=0.38, Height=0.13,
                     BarRatio=0.22, LabelFormat="%.2f", UnconstrainedFontSize=True, TextPosition=0,
                     TextPad=3 * SUPERSAMPLING)
    for text in bar.GetTitleTextProperty(), bar.GetLabelTextProperty():
        configured(text, Color=INK, Bold=False, Italic=False, Shadow=False,
                   FontSize=13 * SUPERSAMPLING)
    return bar


def panel(flow, title, content, colours, viewport):
    renderer = configured(vtk.vtkRenderer(), Background=(1, 1, 1), Viewport=viewport)
    renderer.AddActor(content)
    renderer.AddActor(actor(filtered(vtk.vtkCubeSource(), Bounds=OBSTACLE),
                            Color=(0.75, 0.75, 0.77), Ambient=0.3, Diffuse=0.7))
    renderer.AddActor(actor(filtered(vtk.vtkOutlineFilter(), flow), Color=(0.55, 0.55, 0.55),
                            LineWidth=SUPERSAMPLING, Lighting=False))
    renderer.AddActor2D(scale(title, colours))
    configured(renderer.GetActiveCamera(), Position=(-0.9, 1.8, 4.2), FocalPoint=(0.76, 0.38, 0.5),
               ViewUp=(0, 1, 0), ViewAngle=23)
    renderer.ResetCameraClippingRange()
    return renderer


def main(series, picture):
    flow = read_last(Path(series))
    window = configured(vtk.vtkRenderWindow(), OffScreenRendering=True, MultiSamples=0,
                        Size=[SUPERSAMPLING * side for side in SIZE])
    window.AddRenderer(panel(flow, "speed", *streamlines(flow), (0, 0, 0.5, 1)))
    window.AddRenderer(panel(flow, "pressure", *pressure_slice(flow), (0.5, 0, 1, 1)))
    window.Render()
    large = filtered(vtk.vtkWindowToImageFilter(), Input=window)
    image = filtered(vtk.vtkImageShrink3D(), large, Averaging=True,
                     ShrinkFactors=(SUPERSAMPLING, SUPERSAMPLING, 1))
    configured(vtk.vtkPNGWriter(), InputData=image, FileName=picture, CompressionLevel=9).Write()


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(*sys.argv[1:])
