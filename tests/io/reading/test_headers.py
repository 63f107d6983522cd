import pytest

from railsched import InputError
from railsched.io.reading import headers, readers
from railsched.io.reading.table import read_table
from railsched.io.source import ReadOptions
from tests.io.reading.making import LINE, at, file, from_the_mine, loaded


@pytest.mark.parametrize(
    ("network", "orders", "total"),
    [
        (
            "Von;Nach;Fahrzeit (Std.);Sollzeit;Kapazität;Zugfolgezeit",
            "Auftrags-Nr.;Versandbahnhof;Zielbahnhof;"
            "Bereitstellung;Priorität;Anzahl Wagen;Liefertermin",
            "Summe",
        ),
        (
            "Départ;Arrivée;Durée en heures;Temps alloué;Capacité;Espacement",
            "N° de commande;Gare de départ;Gare d'arrivée;"
            "Heure de départ;Priorité;Nombre de wagons;Échéance",
            "Total général",
        ),
        (
            "Desde;Hasta;Tiempo de viaje (horas);Tiempo permitido;Capacidad;Intervalo",
            "Pedido;Estación de origen;Destino;Hora de salida;Prioridad;Vagones;Fecha límite",
            "Totales",
        ),
        (
            "Da;A;Tempo di percorrenza [ore];Tempo consentito;Capacità;Distanziamento",
            "Ordine;Partenza;Arrivo;Ora di partenza;Priorità;Carri;Scadenza",
            "Totale",
        ),
        (
            "Z;Do;Czas jazdy (godz.);Czas dopuszczalny;Pojemność;Następstwo",
            "Nr zlecenia;Stacja nadania;Stacja przeznaczenia;"
            "Czas gotowości;Priorytet;Liczba wagonów;Termin",
            "Razem:",
        ),
        (
            "Från;Till;Gångtid (tim);Tillåten tid;Kapacitet;Tågavstånd",
            "Ordernr;Avgångsstation;Ankomststation;Avgångstid;Prioritet;Antal vagnar;Senast",
            "Summa",
        ),
        (
            "Откуда;Куда;Время хода, ч;Допустимое время;Вместимость;Интервал, мин",
            "№ заявки;Станция отправления;Станция назначения;"
            "Время готовности;Приоритет;Кол-во вагонов;Срок доставки",
            "ИТОГО",
        ),
        (
            "起点;终点;运行时间（小时）;允许时间;编组辆数;追踪间隔",
            "订单号;始发站;到站;就绪时间;优先级;车数;截止时间",
            "合计",
        ),
    ],
)
def test_headers_and_totals_in_each_language(network, orders, total):
    links = f"{network}\nMine;Yard;1;90;2;20\nYard;Port;0,5;60;2;20\n{total};;1,5;150;;\n"
    rows = "K7;Mine;Port;06:00;2;3;09:00\n"
    clean = loaded("id;from;to;release;weight;wagons;due\n" + rows)
    assert loaded(f"{orders}\n{rows}{total};;;;;3;\n", links) == clean


def test_the_papers_symbols_and_words_where_numbers_would_be():
    order = from_the_mine("r_j;w_j;d_j;Anzahl", "5;2;9;viele").orders[0]
    assert (order.release, order.weight, order.due, order.wagons) == (5, 2, 9, 1)
    assert from_the_mine("Ready at station;Due (d)", "5;9").orders[0].due == 9


def test_english_wins_and_the_cells_tell_a_station_from_a_time():
    order = loaded("Nummer,id,Departure,Arrival,Ready\n1,K7,Mine,Port,5\n").orders[0]
    assert (order.id, order.origin, order.destination) == ("K7", "Mine", "Port")
    order = loaded("from,to,Departure,Arrival\nMine,Port,06:00,09:00\n").orders[0]
    assert (order.release, order.due) == (360, None)


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("Weight (Kilograms)", "18000"),
        ("weight_kg", "18000"),
        ("Weight in tonnes", "18"),
        ("Weight [1000 t]", "2"),
        ("Weight, t", "18"),
        ("Weight (gross)", "18"),
        ("Gewicht", "18"),
        ("Вес", "18"),
        ("Weight", "18 t"),
        ("Quantity (t)", "51"),
        ("Qty/TEU", "2"),
        ("Quantity (m³)", "51"),
        ("Quantity;Unit", "51;TO"),
    ],
)
def test_a_mass_is_neither_a_priority_nor_wagons(header, cell):
    order = from_the_mine(f"release;{header}", f"0;{cell}").orders[0]
    assert (order.weight, order.wagons) == (1, 1)
    assert order.details[0] == (header.split(";")[0], cell.split(";")[0])


@pytest.mark.parametrize("header", ["Capacity (t)", "Train size (m)", "capacity_tonnes"])
def test_a_mass_or_a_length_is_no_train_size(header, caplog):
    assert loaded(network=f"from,to,p,{header}\nMine,Port,5,740\n").tracks[0].train_size == 1
    assert "so it is not a number of wagons" in caplog.text


@pytest.mark.parametrize(
    ("header", "cells", "warned"),
    [
        ("Weight", (18000, 28000), True),
        ("weight", (22.5, 61), True),
        ("weight", (1, 5), False),
        ("Priority", (10, 90), False),
        ("Quantity", (1200, 900), True),
        ("Wagons", (68, 68), False),
    ],
)
def test_numbers_that_look_like_masses_get_a_warning(header, cells, warned, caplog):
    from_the_mine(f"release;{header}", *(f"0;{cell}" for cell in cells))
    assert ("look like masses" in caplog.text) == warned


def test_priorities_may_be_ranks(caplog):
    rows = "release;Priority", "0;1", "0;3", "0;"
    assert [o.weight for o in from_the_mine(*rows).orders] == [1, 3, 1]
    assert "A larger Priority is more urgent" in caplog.text
    assert [o.weight for o in from_the_mine(*rows, units={"weight": "rank"}).orders] == [3, 1, 1]


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("Running time (mm:ss)", "90:00"),
        ("Running time [min:sec]", "1:30:00"),
        ("Running time mm:ss", "90:00"),
        ("p (hh.mm)", "1.30"),
        ("p (hhmm)", "0130"),
        ("p (m)", "90"),
        ("p/h", "1.5"),
        ("Fahrzeit in Sek.", "5400"),
        ("Running time p (days)", "0.0625"),
        ("TravelTimeHours", "1.5"),
        ("Fahrzeit / Running time (h)", "1.5"),
        ("p", "1 Std. 30 Min."),
        ("p", "1h30"),
        ("p", "PT1H30M"),
        ("p", "90'"),
        ("p", "1 ч 30 мин"),
        ("p", "1小时30分钟"),
    ],
)
def test_known_units_are_converted(header, cell, caplog):
    assert loaded(network=f"from;to;{header}\nMine;Port;{cell}\n").tracks[0].running_time == 90
    assert "not understood" not in caplog.text


@pytest.mark.parametrize(
    "top", ["from,to,p (shifts)", "from,to,p\n,,shifts", "from,to,p in shifts"]
)
def test_an_unknown_unit_is_reported_and_can_be_chosen(top, caplog):
    network = f"{top}\nMine,Port,2\n"
    assert loaded(network=network).tracks[0].running_time == 2
    assert 'shifts" was not understood' in caplog.text
    assert loaded(network=network, units={"p": "h"}).tracks[0].running_time == 120
    with pytest.raises(InputError, match='"kg" is no unit for p; there is min, h'):
        loaded(network=network, units={"p": "kg"})


def test_a_colon_under_minutes_is_doubted(caplog):
    loaded(network="from,to,p (min)\nMine,Port,12:30\n")
    assert "If it is minutes and seconds" in caplog.text


@pytest.mark.parametrize(
    "top",
    [
        "from,to,p,delta,k,alpha\n,,h,min,wagons,min",
        "from,to,p,delta,k,alpha\n-,-,[h],[min],[-],[min]",
        "from,to,p,delta,k,alpha\nname,name,hours,minutes,,minutes",
        ",,h,min,,min\nfrom,to,p,delta,k,alpha",
        "Link,,Running time,Allowed time,Train,\nfrom,to,h,min,size,headway",
    ],
)
def test_units_and_groups_in_rows_of_their_own(top):
    assert loaded(network=f"{top}\nMine,Yard,1,90,2,20\nYard,Port,0.5,60,2,20\n") == loaded()


def test_two_header_rows_saved_as_csv():
    top = "Route,,Ready,,Due,,Booked,\nFrom,To,Date,Time,Date,Time,Date,Time\n"
    order = loaded(top + "Mine,Port,16.03.2026,06:00,17.03.2026,07:00,01.03.2026,9:00\n").orders[0]
    assert (order.release, order.due) == (at("2026-03-16 06:00"), at("2026-03-17 07:00"))
    assert dict(order.details) == {"Booked Date": "01.03.2026", "Booked Time": "9:00"}


@pytest.mark.parametrize(
    "row",
    [
        "Total,,,,7",
        ",Subtotal Mine,,,7",
        ",,,Gesamt:,7",
        ",,,,7",
        "Total,2,2,,7",
        ",Mine Total,,,7",
    ],
)
def test_totals_are_left_out_with_a_note(row, caplog):
    orders = f"id,from,to,release,wagons\n1,Mine,Port,0,3\n2,Mine,Port,0,4\n{row}\n"
    assert len(loaded(orders).orders) == 2
    assert "Left out as totals or headings: row 4" in caplog.text


def test_a_siding_or_a_customer_called_total_is_no_total():
    problem = loaded("id,from,to,release\nTotal,Total,Port,0\n", LINE + "Total,Yard,5,5,1,0\n")
    assert problem.orders[0].origin == "Total"
    for row in ("Total,Mine,,0", "K,,,5"):
        with pytest.raises(InputError, match="must not be empty"):
            loaded(f"customer,from,to,release\nA,Mine,Port,0\nB,Mine,Port,5\n{row}\n")


def test_every_line_of_a_booking_is_carried_with_its_other_columns(caplog):
    rows = "K7;0;Ore AB", "K7;5;", "K7 (2);5;Steel", "K7;0;Ore AB"
    orders = from_the_mine("id;release;Customer", *rows).orders
    assert [o.id for o in orders] == ["K7", "K7 (3)", "K7 (2)", "K7 (4)"]
    assert [o.details for o in orders[:2]] == [(("Customer", "Ore AB"),), ()]
    assert "Exact copies of another line are carried too: 1 line" in caplog.text


def test_each_column_is_accounted_for():
    content = "From;To;Day;Time;Prio;Customer\nMine;Port;16.03.2026;6h30;2;Ore AB\n"
    table = read_table(file(content), headers.ORDERS, ReadOptions())
    assert readers.read_orders(table, ReadOptions(), ["Mine", "Port"]).columns == [
        ("From", "Origin", "", "Mine", "Mine"),
        ("To", "Destination", "", "Port", "Port"),
        ("Day", "Release date", "dates, day first", "16.03.2026", "Mon 16 Mar 2026 06:30"),
        ("Time", "Release", "clock times", "6h30", "Mon 16 Mar 2026 06:30"),
        ("Prio", "Weight", "larger is more urgent", "2", "2"),
        ("Customer", "Kept as text", "", "Ore AB", ""),
    ]
