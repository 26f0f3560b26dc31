"""`precision: mixed`. PRECISION=mixed also runs the other physics tests with it."""

import numpy as np
import pytest

from validation import cases
from validation.cases import Pose, box, elastic, turn

MIXED = {"precision": "mixed"}


@pytest.mark.parametrize(
    "pose", [Pose(), Pose(41, 1e-12, 1e5), Pose(41, 1e12, 1e5)], ids=["plain", "tiny", "huge"]
)
def test_mixed_follows_double_in_any_units_and_far_away(run, backend, pose):
    case = pose(cases.blocks(3) | {"time": {"end": 0.02}, "output": {"snapshots": 1}})
    double, mixed = run(case | {"precision": "double"}), run(case | MIXED, backend=backend)
    exact, rounded = (pose.undo(r.frames("PointData/velocity")[-1]) for r in (double, mixed))
    assert double.summary["energy"]["strain_energy"] > 0.05 * double.summary["energy"]["initial"]
    assert 1e-9 < np.abs(rounded - exact).max() < 1e-4 * 70
    stress = double.frames("CellData/stress")[-1]
    assert np.abs(mixed.frames("CellData/stress")[-1] - stress).max() < 1e-3 * np.abs(stress).max()
    assert mixed.energy[-1] == pytest.approx(double.energy[-1], abs=1e-4)


def test_a_strain_of_a_ten_thousandth_keeps_its_energy_and_its_period(run):
    """A held steel bar, whose mean velocity is a triangle wave of period 4 L / c."""
    held = [{"group": "xmin", "fix": "xyz"}]
    bar = box("bar", [1, 0.05, 0.05], [40, 2, 2], turn([1, 2, 3], 30), constraints=held)
    along = cases.rotation([1, 2, 3], 30)[:, 0]
    bar["velocity"] = 0.5 * along
    result = run(cases.scene(elastic(8000, 200e9, 0), [bar], 4e-4) | MIXED)
    assert np.abs(result.history["energy_balance"]).max() < 0.01
    assert result.vector("velocity", "bar")[-1] @ along == pytest.approx(-0.5, rel=0.03)


@pytest.mark.parametrize("material", [cases.COPPER, cases.STEEL], ids=["j2", "johnson-cook"])
def test_metals_flow_as_they_do_in_double(run, backend, material):
    case = cases.taylor(material, 250, 2)
    case["time"] |= {"end": 1e-5, "step": 1e-7}
    double = run(case | {"precision": "double"})
    mixed = run(case | MIXED, backend=backend)
    strain = double.frames("CellData/plastic_strain")[-1]
    assert strain.max() > 0.2
    assert 0 < np.abs(mixed.frames("CellData/plastic_strain")[-1] - strain).max() < 1e-4
    for name in "plastic_work", "strain_energy", "kinetic_energy":
        assert mixed.history[name][-1] == pytest.approx(double.history[name][-1], rel=1e-3)
    assert np.ptp(mixed.vector("momentum")[:, :2]) < 1e-12
