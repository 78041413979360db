"""sktime's own estimator checks, over every estimator.

One check can have hundreds of cases, and nearly all that they reach is the shared base.
So `GM11` gets them all, and the others a sample, unless pytest is given --all-cases.
"""

import numpy as np
from sktime.base import BaseEstimator
from sktime.utils.estimator_checks import check_estimator, parametrize_with_checks

import sktime_grey
from sktime_grey import GM11, IntervalGrey
from tests.support import Unsampled

PUBLIC = [getattr(sktime_grey, name) for name in sktime_grey.__all__]
ESTIMATORS = [c for c in PUBLIC if isinstance(c, type) and issubclass(c, BaseEstimator)]

# These checks give IntervalGrey one column, or two independent ones that cross. They
# still run: each of their cases must pass, or fail with that refusal and nothing else.
NOT_AN_INTERVAL = {
    "test__y_remember_data",
    "test__y_when_refitting",
    "test_cur_y_when_refitting",
    "test_cutoff",
    "test_deepcopy_fitted",
    "test_deepcopy_fitted_predict",
    "test_fh_attribute",
    "test_fh_not_passed_error_handling",
    "test_fit_does_not_overwrite_hyper_params",
    "test_fit_idempotent",
    "test_fit_predict",
    "test_fit_returns_self",
    "test_fit_updates_state",
    "test_get_fitted_params",
    "test_hierarchical_with_exogenous",
    "test_methods_have_no_side_effects",
    "test_non_state_changing_method_contract",
    "test_persistence_via_pickle",
    "test_predict_interval",
    "test_predict_proba",
    "test_predict_quantiles",
    "test_predict_series_name_preserved",
    "test_predict_time_index",
    "test_predict_time_index_in_sample_full",
    "test_predict_time_index_with_X",
    "test_save_estimators_to_file",
    "test_score",
    "test_unequal_length_hierarchical_fit_predict",
    "test_update_predict_predicted_index",
    "test_update_predict_single",
    "test_update_with_exogenous_variables",
}


@parametrize_with_checks(ESTIMATORS)
def test_sktime_check(obj, test_name, drawn, request):
    np.random.seed(0)  # noqa: NPY002, sktime draws its data from the global state
    every_case = obj is GM11 or request.config.getoption("all_cases")
    refuses = obj is IntervalGrey and test_name in NOT_AN_INTERVAL
    results = check_estimator(
        obj,
        tests_to_run=test_name,
        fixtures_to_exclude=None if every_case else Unsampled(drawn),
        raise_exceptions=not refuses,
        verbose=False,
    )
    if refuses:
        failures = [str(result) for result in results.values() if result != "PASSED"]
        assert failures or not every_case, "this check passes, so take it off the list"
        assert all("is not an interval" in failure for failure in failures)
