import numpy as np
import pytest
from scipy import special

import xl_ldp as ldp

POOLS, PDS = [100, 400, 300], [0.001, 0.01, 0.4]


def test_scaling_on_the_odds_meets_the_target_where_linear_scaling_cannot():
    scaled = ldp.scale_pds(POOLS, PDS, 0.5, "odds")
    assert np.average(scaled, weights=POOLS) == pytest.approx(0.5) and max(scaled) < 1
    assert np.ptp(special.logit(scaled) - special.logit(PDS)) < 1e-9
    with pytest.raises(ldp.InputError, match=r'Grade 3 would get a PD of 128.9%.*"odds"'):
        ldp.scale_pds(POOLS, PDS, 0.5)


def test_upward_scaling_never_lowers():
    assert ldp.scale_pds(POOLS, PDS, 0.01, "upward") == PDS
    assert ldp.scale_pds([1, 1], [0.01, 0.03], 0.04, "upward") == pytest.approx([0.02, 0.06])


def test_refusals():
    with pytest.raises(ldp.InputError, match="n has 3 values but pds has 2"):
        ldp.scale_pds(POOLS, PDS[:2], 0.1)
    with pytest.raises(ldp.InputError, match="cannot be scaled"):
        ldp.scale_pds([1, 1], [0.1, 1], 0.2, "odds")


@pytest.mark.parametrize("target", [1e-200, 1e-9, 0.3, 0.7499])
def test_odds_reach_the_target_however_far_apart_the_pds_lie(target):
    pds = ldp.scale_pds([1] * 4, [0, 1e-250, 1e-40, 0.5], target, "odds")
    assert sum(pds) / 4 == pytest.approx(target, rel=1e-12, abs=0)
