from fractions import Fraction

import pytest

from railsched import InputError
from railsched.io import writers
from tests.io.reading.making import LINE, loaded


def running_times(network, **options):
    tracks = loaded(network=network, **options).tracks
    return {" ".join(track.ends): track.running_time for track in tracks[::2]}


@pytest.mark.parametrize(
    ("network", "options"),
    [
        ("from,to,km,speed (km/h)\nMine,Yard,80,80\nYard,Port,30,60", {}),
        ("from,to,km,km/h\nMine,Yard,80,80\nYard,Port,30,", {"speed": 60}),
        ("Von;Nach;Länge (m);v [m/s]\nMine;Yard;72000;20\nYard;Port;18000;10", {}),
        ("from,to,miles,mph\nMine,Yard,50,50\nYard,Port,20,40", {}),
        ("from,to,distance,speed\nMine,Yard,80 km,80 km/h\nYard,Port,30000 m,60", {}),
        ("from,to,p,km,speed\nMine,Yard,60,,\nYard,Port,,30,60", {}),
        ("from,to,p,km,km\nMine,Yard,60,far,\nYard,Port,30,,", {}),
        ("station,km\nMine,0\nYard,60\nPort,90\nTotal,90", {"speed": 60}),
        ("Betriebsstelle;Streckenkilometer\nMine;190,5\nYard;130,5\nPort;100,5", {"speed": 60}),
        ("车站,里程\nMine,K10+500\nYard,K70+500\nPort,K100+500", {"speed": 60}),
        ("station,km,speed\nMine,0,\nYard,80,80\nPort,110,60", {}),
        ("station,km,speed\nMine,0,80\nYard,80,60\nPort,110,", {}),
        ("station,distance\nMine,\nYard,60\nPort,30", {"speed": 60}),
        ("station,distance\nMine,0\nYard,60\nPort,30", {"speed": 60}),
        ("station,running time\nMine,0\nYard,60\nPort,30", {}),
    ],
)
def test_networks_as_people_have_them(network, options):
    assert running_times(network, **options) == {"Mine Yard": 60, "Yard Port": 30}


@pytest.mark.parametrize(
    "network",
    [
        "station,km\nMine,0\nYard,60\nPort,90\nYard,0\nMill,10",
        "line,station,km\n1,Mine,0\n1,Yard,60\n1,Port,90\n2,Yard,60\n2,Mill,70",
    ],
)
def test_a_list_of_stations_may_branch(network):
    assert running_times(network, speed=60) == {"Mine Yard": 60, "Yard Port": 30, "Yard Mill": 10}


@pytest.mark.parametrize(
    ("network", "words"),
    [
        ("station,km\nMine,0\nPort,90", "once a speed is known.*--speed"),
        ("from,to,km\nMine,Port,90", "once a speed is known.*--speed"),
        ("station,km,speed\nMine,5,9\nPort,90,9\nYard,60,9", "do not run one way"),
        ("from,to,km,speed\nMine,Port,90,0", "column speed.*more than 0"),
        ("from,to,colour\nMine,Port,red", "running time p, or for a distance.*--column p="),
        ("from,to,p,single\nMine,Port,5,maybe", "yes or no"),
        ("from,to,p,single\nMine,Port,5,yes\nPort,Mine,5,no", "single both ways"),
        ("from,to,p,to_transfer\nMine,Yard,5,1\nPort,Yard,5,2", "Yard has the transfer time 1"),
    ],
)
def test_refusals(network, words):
    with pytest.raises(InputError, match=f"(?s)network.csv.*{words}"):
        loaded(network=network)


def test_long_decimals_are_rounded_with_a_note(caplog):
    times = running_times("from,to,p (h)\nMine,Yard,0.333333333333333\nYard,Port,0.871428571428571")
    assert list(times.values()) == [20, Fraction("52.285714")]
    assert "rounded to 6 decimal places" in caplog.text


def test_a_tree_is_kept_only_on_request_and_the_links_that_go_are_named(caplog):
    ring = LINE.replace("Mine,Yard", "Port,Mine,100,100,1,0\nMine,Port,99,99,1,0\nMine,Yard")
    with pytest.raises(InputError, match="form a cycle.*--keep-tree"):
        loaded(network=ring)
    assert loaded(network=ring, keep_tree=True) == loaded()
    assert "1 link went: Mine – Port" in caplog.text


def test_single_track_and_transfer_times_read_back():
    problem = loaded(network="station,p,single,transfer\nMine,,,\nYard,60,ja,0\nPort,30,,0:10")
    assert [track.single for track in problem.tracks] == [True, True, False, False]
    assert dict(problem.transfers) == {"Yard": 0, "Port": 10}
    frame = writers.network_frame(problem.tracks, transfers=problem.transfers)
    assert loaded(network=writers.to_csv(frame)) == problem


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Distance from start (km)", ("0", "10", "25")),
        ("Km linii", ("100", "110", "125")),
        ("P.K.", ("0/000", "10/000", "25/000")),
        ("km", ("km 0", "km 10", "km 25")),
        ("Distance from previous", ("0", "10", "15")),
        ("Distance to next (km)", ("10", "15", "")),
    ],
)
def test_posts_and_lengths_under_other_headers(header, cells):
    rows = (f"{name};{cell}" for name, cell in zip(("Mine", "Yard", "Port"), cells, strict=True))
    problem = loaded(network="\n".join([f"Station;{header}", *rows]), speed=60)
    assert [track.running_time for track in problem.tracks[::2]] == [10, 15]


@pytest.mark.parametrize(
    ("network", "words"),
    [
        ("from,to,Distance,Speed (mph)\nMine,Port,10,60", "Distance was read as miles"),
        ("from,to,Length,Speed\nMine,Port,12000,60", "Length was read as km"),
        ("Station,Time\nMine,0\nYard,10\nPort,25", "If it counts from the first station"),
    ],
)
def test_a_measure_that_could_be_meant_otherwise_gets_a_warning(network, words, caplog):
    loaded(network=network)
    assert words in caplog.text
