import datetime as dt
import io

import pytest

import nx_hypercom as hc

pytestmark = pytest.mark.filterwarnings("ignore::nx_hypercom.FileWarning")
MOMENT = dt.datetime(2024, 1, 31, 15, 30, tzinfo=dt.UTC)


def file(content):
    return io.BytesIO(content.encode())


@pytest.mark.parametrize(
    "content",
    [
        "1\t2\t5\n3\t4\n",
        "Groups found in May\n1, 2, 5,\n\n3,4,,\n",
        "1 0\n2 0\n3 1\n4 1\n5 0\n",
        "Cluster;Node\nb;1\nb;2\na;3\na;4\nb;5\n",
        "Id,Label,modularity_class\n3,c,7\n1,a,2\n2,b,2\n4,d,7\n5,e,2\n",
    ],
)
def test_communities(content):
    assert hc.read_communities(file(content)) == [[1, 2, 5], [3, 4]]


def test_ambiguous_communities_are_settled_by_layout():
    content = "1 8\n1 9\n2 8\n2 9\n"
    with pytest.raises(ValueError, match="layout="):
        hc.read_communities(file(content))
    assert hc.read_communities(file(content), layout="labels") == [[1, 2], [1, 2]]
    assert hc.read_communities(file("1 2\n3 4\n5 6\n")) == [[1, 2], [3, 4], [5, 6]]


@pytest.mark.parametrize(
    "time",
    [
        "2024-01-31T15:30:00Z",
        "2024-01-31 17:00:00.000+01:30",
        "2024/1/31 15:30",
        "31.01.2024 15:30",
        "31/01/24 15:30:00",
        "1/31/2024 3:30 PM",
        "31 Jan 2024 15:30 GMT",
        '"Wed, 31 Jan 2024 10:30:00 -0500"',
        '"January 31st, 2024, 3:30pm"',
        "31-Jan-24 15:30",
    ],
)
def test_dates_in_the_usual_spellings(time):
    assert hc.read_events(file(f"a,b,{time}\n")) == [("a", "b", MOMENT)]


@pytest.mark.parametrize(
    "content",
    [
        "a b 2024-01-31 15:30\n",
        "a b 1/31/2024 3:30 PM\n",
        "When;To;From\n31.1.2024 15:30;b;a\n",
        "Date,Time,from,to\n2024-01-31,15:30,a,b\n",
    ],
)
def test_where_the_time_stands(content):
    assert hc.read_events(file(content)) == [("a", "b", MOMENT)]


def test_numeric_times():
    stamp = int(MOMENT.timestamp())
    for content in (f"1 2 {stamp}", f"1 2 1 {stamp}", f"1,2,{stamp}000"):
        assert hc.read_events(file(content)) == [(1, 2, stamp)]
    assert hc.read_events(file("1 2 20240131"))[0][2].date() == MOMENT.date()
    assert hc.read_events(file("1 2 45322.6458333"), serial_dates=True) == [(1, 2, MOMENT)]
    assert hc.read_events(file("x 5 1 2"), columns=(3, 4, 2), group=1) == [(1, 2, 5, "x")]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("a,b,03/04/2024\n", "dayfirst="),
        ("a,b,13/04/2024\na,b,04/14/2024\n", "line 2: '04/14/2024' is no valid time"),
        ("a,b,2024-01-01\na,b,soon\n", "line 2: cannot read the time 'soon'"),
        ("1 2 3 4\n", "columns="),
        ("1 2\n", "the time is missing"),
        ("1 2 45322.6\n", "serial_dates="),
    ],
)
def test_unclear_events(content, message):
    with pytest.raises(ValueError, match=message):
        hc.read_events(file(content))


def test_one_date_or_the_option_settles_the_order():
    assert hc.read_events(file("a,b,03/04/2024\na,b,13/04/2024"))[0][2].month == 4
    assert hc.read_events(file("a,b,03/04/2024"), dayfirst=False)[0][2].month == 3


@pytest.mark.parametrize(
    "content",
    [
        "tea,whole milk \njam\ntea,jam,\n",
        "Sales in May\n\ntea;whole milk\njam\ntea;jam\n",
        "Item 1,Item 2\ntea,whole milk\njam,\ntea,jam\n",
        "Date,Product,Order ID\n1/1/24,tea,9\n1/1/24,jam,4\n1/1/24,whole milk,9\n"
        "1/2/24,tea,5\n1/2/24,jam,5\n",
        "1,tea\n1,whole milk\n2,jam\n3,tea\n3,jam\n",
        "tea,whole milk,jam\n1,1,0\n0,0,1\nTrue,False,True\n",
    ],
)
def test_baskets(content):
    assert hc.read_baskets(file(content)) == [["tea", "whole milk"], ["jam"], ["tea", "jam"]]


def test_ambiguous_baskets_are_settled_by_layout():
    content = "1 7\n1 8\n2 7\n"
    with pytest.raises(ValueError, match="layout="):
        hc.read_baskets(file(content))
    assert hc.read_baskets(file(content), layout="labels") == [[7, 8], [7]]


def test_public_files_have_their_published_sizes(data):
    def sizes(groups):
        return len(groups), len({item for group in groups for item in group}), sum(map(len, groups))

    assert sizes(hc.read_communities(data / "com-dblp/com-dblp.top5000.cmty.txt.gz"))[:2] == (
        5000,
        93432,
    )
    assert sizes(
        hc.read_communities(data / "email-eu-core/email-Eu-core-department-labels.txt")
    ) == (42, 1005, 1005)
    assert sizes(hc.read_baskets(data / "groceries/groceries.csv.gz")) == (9835, 169, 43367)
    assert sizes(hc.read_baskets(data / "retail/retail.dat.gz")) == (88162, 16470, 908577)
    assert sizes(hc.read_baskets(data / "bread-basket/BreadBasket_DMS.csv.gz")) == (9531, 95, 21293)
    school = hc.read_events(data / "primary-school/primaryschool.csv.gz")
    assert (len(school), len(hc.snapshots(school).nodes)) == (125773, 242)
    tags = [row for part in sorted(data.glob("lastfm/user*")) for row in hc.read_triples(part)]
    assert [len(tags), *(len(set(side)) for side in zip(*tags, strict=True))] == [
        186478,
        1892,
        12523,
        9749,
    ]
    assert len(hc.read_events(data / "lastfm/user_taggedartists.dat.gz")) == 108469
    kinship = [
        row for part in data.glob("kinship/*") for row in hc.read_triples(part, columns=(1, 3, 2))
    ]
    assert (len(kinship), len(hc.layers(kinship))) == (10686, 25)


def test_a_basket_may_begin_with_an_empty_cell():
    assert hc.read_baskets(file("jam,tea,rye\n,,tea\n,rye,jam\n"))[2] == ["rye", "jam"]


@pytest.mark.parametrize(
    ("reader", "content", "expected"),
    [
        (hc.read_baskets, "order_id,10,11,12\n1,1,1,0\n2,1,0,0\n3,0,0,1", [[10, 11], [10], [12]]),
        (hc.read_baskets, "milk,jam,tea\nyes,yes,no\nno,no,yes", [["milk", "jam"], ["tea"]]),
        (
            hc.read_baskets,
            "Item,Item 2,Item 3\nmilk,rye,jam\ntea,milk,",
            [["milk", "rye", "jam"], ["tea", "milk"]],
        ),
        (
            hc.read_baskets,
            'order,item\n1,"Eggs, large"\n2,"Milk, whole"',
            [["Eggs, large"], ["Milk, whole"]],
        ),
        (hc.read_communities, "group,members\nred,ann\nred,bo\nblue,cy", [["ann", "bo"], ["cy"]]),
        (hc.read_communities, "Community 1: 1 2 3\nCommunity 2: [4, 5]", [[1, 2, 3], [4, 5]]),
        (
            hc.read_events,
            "from,to,sent,response_time\na,b,2024-01-31 15:30,35",
            [("a", "b", MOMENT)],
        ),
        (
            hc.read_events,
            "year,month,day,dep_time,origin,dest\n2024,1,31,517,a,b",
            [("a", "b", MOMENT.replace(hour=0, minute=0))],
        ),
    ],
)
def test_tables_as_real_data_sets_have_them(reader, content, expected):
    assert reader(file(content)) == expected


def test_a_basket_of_one_customer_and_day():
    content = "member,date,item\n1,5.1.24,tea\n1,6.1.24,jam\n1,5.1.24,rye"
    assert hc.read_baskets(file(content), columns=(1, 3, 2)) == [["tea", "rye"], ["jam"]]
