from points import check_survey, point_cases


@point_cases("surveys/cases/tables.toml")
def test_case(cli, tmp_path, case):
    check_survey(cli, tmp_path, case)


@point_cases("surveys/cases/instruments.toml")
def test_instrument_case(cli, tmp_path, case):
    check_survey(cli, tmp_path, case)


@point_cases("surveys/cases/corrections.toml")
def test_correction_case(cli, tmp_path, case):
    check_survey(cli, tmp_path, case)
