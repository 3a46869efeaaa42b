"""Makes exports of order lines from a known truth, with decoy columns and headings of many kinds."""

import csv
import datetime as dt
import io
import random
import re
from typing import NamedTuple


def _listed(headings: str) -> list[str]:
    return headings.split(", ")


# The last few of each list are words that lotframe does not know.
ITEM = _listed(
    "SKU, Item, Item No, Item Code, Product, Product ID, Product Key, Part Number, Material, "
    "Stock Code, Article, Variant SKU, Lineitem sku, Prod Cd, Artikelnummer, Artikel Nr, Code article, "
    "Référence produit, Código producto, Codice articolo, Artikelcode, Style, Model, EAN, Seller SKU, "
    "Catalog Item, Meal ID, Flavour, Cikk, Tool"
)
DATE = _listed(
    "Date, Order Date, Invoice Date, Created at, Posting Date, Txn Dt, Sale Date, Ordered on, "
    "Purchase date, Timestamp, Bestelldatum, Belegdatum, Date de commande, Fecha pedido, Data ordine, "
    "Orderdatum, Business Date, When, Kelt"
)
QUANTITY = _listed(
    "Qty, Quantity, Order Qty, Qty Ordered, Quantity Sold, Units, Units Sold, Pcs, Sales Qty, "
    "Lineitem quantity, Demand, Usage, Cases, Net Units, Menge, Bestellmenge, Anzahl, Quantité, "
    "Qté commandée, Cantidad, Quantità, Aantal, Basket Qty, Darab, Taken"
)
PRICE = _listed(
    "Price, Unit Price, Price Each, List Price, Rate, Einzelpreis, Prix unitaire, Precio, Prezzo, Tariff"
)
AMOUNT = _listed(
    "Sales, Amount, Total, Line Total, Net Sales, Revenue, Sales Amount, Value, Net Value, Umsatz, "
    "Montant HT, Importe, Importo, Takings"
)
DOCUMENT = _listed(
    "Order No, Order ID, Invoice, Doc Number, Ticket, Order, Transaction ID, Auftrag, N° commande, Slip"
)
SECOND_DATE = _listed(
    "Ship Date, Paid at, Updated at, Expiry Date, Last Modified, Versanddatum, Fecha de pago"
)
FLAG = _listed("Promo, Is Gift, Promo Flag, Holiday, Online, Taxable")
CUSTOMER = _listed("Customer, Customer ID, Buyer, Kunde, Cliente, Sales Rep")
NAME = _listed("Description, Product Name, Item Description, Bezeichnung, Libellé")
OTHER_NUMBER = _listed("Discount, Tax, Weight, Unit Cost Price, Margin %, Qty Returned, Rating, Postcode")
CATEGORY = _listed("Category, Product Type, Brand, Country, Channel, Warengruppe")
ROW_NUMBER = _listed("ID, Row ID, No, Line, #")

SPELLINGS = [
    lambda words: " ".join(words),
    lambda words: "_".join(words).lower(),
    lambda words: "".join(word[0].upper() + word[1:] for word in words),
    lambda words: "_".join(words).upper(),
    lambda words: "".join(words).upper(),
    lambda words: "-".join(words).lower(),
]
DATE_FORMS = [
    "%Y-%m-%d",
    "%Y-%m-%d 09:30:00",
    "%d.%m.%Y",
    "%m/%d/%Y",
    "%d %b %Y",
    "%Y%m%d",
    "%b %d, %Y 6:10 AM PST",
]
CODE_FORMS = ["SKU-{:03}", "{:06}", "4{:04}", "A{}X", "Lamp {} cm"]


class Export(NamedTuple):
    text: str
    truth: dict[tuple[str, dt.date], int]
    """The quantity of each item on each day."""


def make_export(seed: int) -> Export:
    draw = random.Random(seed)
    code_form = draw.choice(CODE_FORMS)
    codes = [code_form.format(number) for number in draw.sample(range(1, 999), draw.randint(2, 6))]
    days = [dt.date(2026, 3, 13) + dt.timedelta(days=day) for day in (0, 1, *draw.sample(range(2, 60), 4))]
    lines = [(code, day) for day in sorted(days) for code in codes if draw.random() < 0.7 or day in days[:2]]
    quantities = [draw.randint(1, draw.choice([3, 20, 400])) for _ in lines]
    delimiter = draw.choice(",,;\t")
    date_form = draw.choice(DATE_FORMS)
    whole_prices = draw.random() < 0.3
    prices = {
        code: draw.randint(2, 90) + (0 if whole_prices else draw.choice([0.5, 0.25, 0.99])) for code in codes
    }

    def money(value: float) -> str:
        text = f"{value:.0f}" if whole_prices else f"{value:.2f}"
        return text.replace(".", ",") if delimiter == ";" else text

    def each(value_of):
        return [value_of(code, day) for code, day in lines]

    needed = [
        (ITEM, each(lambda code, _: code)),
        (DATE, each(lambda _, day: day.strftime(date_form))),
        (QUANTITY, quantities),
    ]
    decoys = [
        (PRICE, each(lambda code, _: money(prices[code]))),
        (AMOUNT, [money(prices[code] * count) for (code, _), count in zip(lines, quantities, strict=True)]),
        (DOCUMENT, each(lambda _, day: 50_000 + sorted(days).index(day))),
        (SECOND_DATE, each(lambda _, day: (day + dt.timedelta(draw.randint(1, 5))).strftime(date_form))),
        (FLAG, each(lambda *_: draw.choice(["0", "1"] if seed % 2 else ["yes", "no"]))),
        (CUSTOMER, each(lambda *_: f"C{draw.randint(1, 4)}")),
        (NAME, each(lambda code, _: f"Fine {code}")),
        (OTHER_NUMBER, each(lambda *_: draw.randint(0, 9))),
        (CATEGORY, each(lambda code, _: ["Home", "Garden"][codes.index(code) % 2])),
        (ROW_NUMBER, list(range(1, len(lines) + 1))),
    ]
    columns = needed + [decoy for decoy in decoys if draw.random() < 0.45]
    draw.shuffle(columns)
    spelling = draw.choice(SPELLINGS)
    headings = [spelling(re.split(r"\s+", draw.choice(choices))) for choices, _ in columns]

    stream = io.StringIO()
    csv.writer(stream, delimiter=delimiter).writerows(
        [headings, *zip(*(cells for _, cells in columns), strict=True)]
    )
    return Export(stream.getvalue(), dict(zip(lines, quantities, strict=True)))
