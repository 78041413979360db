"""sktime's own estimator checks, over every forecaster."""

from sktime.utils.estimator_checks import check_estimator, parametrize_with_checks

from sktime_grey import ForecastingGWOSearchCV, ForecastingPSOSearchCV, all_forecasters


@parametrize_with_checks(
    [*all_forecasters(), ForecastingGWOSearchCV, ForecastingPSOSearchCV]
)
def test_sktime_check(obj, test_name):
    check_estimator(obj, tests_to_run=test_name, raise_exceptions=True, verbose=False)
