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


@pytest.mark.parametrize(
    "header",
    [
        "Lfd. Nr.;Ursprung;Ziel;Bereitstellung am;Wichtigkeit;Anz. Wagen;Fällig bis",
        "Réf.;Gare d'origine;Gare de destination;Disponible le;Priorité;Nbre de wagons;Livraison",
        "Núm.;Desde;Hasta;Listo a las;Prioridad;Nº de vagones;Fecha de vencimiento",
        "N. ordine;Origine;Destinazione;Pronto alle;Priorità;Numero di carri;Entro il",
        "Lp.;Skąd;Dokąd;Gotowe o;Priorytet;Wagonów;Termin realizacji",
        "Löpnr;Från station;Till station;Klar kl;Prioritet;Vagnantal;Senast framme",
        "№ п/п;Откуда;Куда;Готовность;Приоритет;Кол-во ваг.;Срок прибытия",
        "序号;出发地;目的地;装车时间;权重;车皮数量;最晚到达时间",
        "Booking Ref;Ship From;Ship To;Ready At;Priority Level;# Wagons;Need By",
        "Order #;Orig;Dest;Ready;Priority;No. of Cars;Due",
    ],
)
def test_headers_with_abbreviations_and_prepositions(header):
    row = "\nK7;Mine;Port;06:00;2;3;09:00\n"
    assert loaded(header + row) == loaded("id;from;to;release;weight;wagons;due" + row)


def test_a_plain_word_for_wagons_wins_and_a_wagons_number_is_no_count():
    header = "id;release;Quantity;Wagon Qty;Wagon no;No. of pallets"
    order = from_the_mine(header, "K7;0;510;9;17;80").orders[0]
    assert (order.id, order.wagons) == ("K7", 9)
    assert from_the_mine("release;Wagon no", "0;17").orders[0].wagons == 1


@pytest.mark.parametrize(
    ("header", "cell", "field", "value"),
    [("Menge", "3", "wagons", 3), ("Delivery", "09:00", "due", 540)],
)
def test_a_column_that_may_change_the_plan_is_offered(header, cell, field, value, caplog):
    rows = f"release;{header}", f"06:00;{cell}"
    assert from_the_mine(*rows).orders[0].details == ((header, cell),)
    assert f'(--column {field}="{header}")' in caplog.text
    assert getattr(from_the_mine(*rows, columns={field: header}).orders[0], field) == value


def test_a_unit_column_tells_of_a_quantity_further_away(caplog):
    assert from_the_mine("release;Quantity;Goods;UoM", "0;51;Ore;TO").orders[0].wagons == 1
    assert from_the_mine("release;Quantity;Mass;Unit", "0;3;51;t").orders[0].wagons == 3
    assert "Quantity was read as a number of wagons" in caplog.text


@pytest.mark.parametrize(
    ("header", "weights"),
    [
        ("Priority (1 = highest)", [3, 1]),
        ("Priorität (1=hoch, 3=niedrig)", [3, 1]),
        ("Priority (1 = low, 3 = high)", [1, 3]),
        ("Priority (1 = least urgent)", [1, 3]),
    ],
)
def test_a_header_may_say_which_end_is_urgent(header, weights):
    assert [o.weight for o in from_the_mine(f"release;{header}", "0;1", "0;3").orders] == weights


def test_a_second_language_a_footnote_and_a_dash_are_no_data():
    top, rows = "Von;Nach;Bereit;Termin\nFrom;To;Ready;Due\n", "Mine;Port;5;–\nMine;Port;5;9\n"
    orders = loaded(f"{top}{rows}Source: the office;;;\n").orders
    assert [order.due for order in orders] == [None, 9]


def test_columns_that_the_first_release_passed_over_refuse_no_file():
    order = from_the_mine("Data;release;Delivery date;due", "x;06:00;2026-03-14;07:00").orders[0]
    assert (order.release, order.due) == (360, 420)
    order = from_the_mine("Date;Ready time;due", "2026-03-14;312;512").orders[0]
    assert (order.release, order.due) == (312, 512)


def test_minutes_and_seconds_that_a_spreadsheet_took_for_hours():
    network = "from,to,p (mm:ss)\nMine,Yard,12:30\nYard,Port,60:30:00\n"
    assert {track.running_time for track in loaded(network=network).tracks} == {12.5, 60.5}


def test_the_advice_for_a_later_table_names_that_table():
    slots = "from,Next,departure\nMine,Yard,5\n"
    with pytest.raises(InputError, match=r"--column slots\.to=HEADER"):
        loaded(slots=slots)
    assert loaded(slots=slots, columns={"slots.to": "Next"}).slots[0].ends == ("Mine", "Yard")
    plan = "order,from,to,train,Off\n1,Mine,Yard,1,5\n"
    with pytest.raises(InputError, match=r"--column schedule\.departure=HEADER"):
        loaded(plan=plan)
    assert loaded(plan=plan, columns={"schedule.departure": "Off"}).plan[0].departure == 5


def test_beside_a_priority_a_weight_is_a_mass(caplog):
    assert from_the_mine("release;Weight;Priority", "0;8;2").orders[0].weight == 2
    assert from_the_mine("release;weight;Priority", "0;8;2").orders[0].weight == 8
    assert '(--column weight="Priority")' in caplog.text


def test_a_time_of_day_and_a_count_of_tracks_are_offered(caplog):
    rows = "Ready;Gate", "2026-03-16;06:00"
    network = "from,to,p,Gleise\nMine,Yard,5,1\nYard,Port,5,2\nPrinted by the office,,,\n"
    from_the_mine(*rows, network=network)
    assert '(--column release="Gate")' in caplog.text
    assert '(--column single="Gleise")' in caplog.text
    problem = from_the_mine(*rows, network=network, columns={"release": "Gate", "single": "Gleise"})
    assert problem.orders[0].release == at("2026-03-16 06:00")
    assert [track.single for track in problem.tracks[::2]] == [True, False]


def test_an_interval_repeats_a_slot():
    assert loaded(slots="from,to,time,Interval (h)\nMine,Yard,0,2\n").slots[0].every == 120
