"""The files that a season folder is seen to hold."""

from fieldforms.folders.files import SeasonFiles


def test_files_one_level_down_are_listed_whatever_their_folder(tmp_path):
    listed = ["history/changes.csv", "season.toml", "spawning_ground/reach-a.csv"]
    for name in [*listed, "photos/july/15/weir.jpg"]:
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(name)

    files = SeasonFiles(tmp_path)

    assert files.names == listed
    assert files.read("spawning_ground/reach-a.csv") == b"spawning_ground/reach-a.csv"
