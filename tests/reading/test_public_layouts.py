"""The headings of well-known exports and data sets, over invented rows."""

import datetime as dt

import pytest

from lotframe import FileFormat, InputError, read_demand

SOLD = [[4, 6, 3], [12, 9, 15], [2, 7, 5]]
CODES = ["LMP-7", "RUG-21", "VAS-4"]
NAMES = ["Brass lamp", "Wool rug", "Glass vase"]
NUMBERS = ["11788", "38176", "64858"]
PRICES = [25.5, 80.25, 9.75]

# The header, a row, and the items.
LAYOUTS = {
    "eBay orders": (
        "Sales Record Number,Order Number,Buyer Username,Buyer Name,Ship To Country,Item Number,Item Title,"
        "Custom Label,Quantity,Sold For,Shipping And Handling,Item Location,Total Price,Sale Date,"
        "Paid On Date,Ship By Date,Minimum Estimated Delivery Date,Maximum Estimated Delivery Date,"
        "Shipped On Date",
        "{line},12-3-{line},buyer{line},Pat {line},Canada,{number},{name},{code},{qty},${price},$4.00,Leeds,"
        "${amount},{date:%b-%d-%y},{date:%b-%d-%y},{later:%b-%d-%y},{later:%b-%d-%y},{latest:%b-%d-%y},"
        "{later:%b-%d-%y}",
        NUMBERS,
    ),
    "Etsy order items": (
        "Sale Date,Item Name,Buyer,Quantity,Price,Coupon Code,Discount Amount,Order Shipping,Order Sales Tax,"
        "Item Total,Currency,Transaction ID,Listing ID,Date Paid,Date Shipped,Ship Name,Ship Address1,"
        "Ship Address2,Ship City,Ship State,Order ID,Variations,Order Type,InPerson Location,SKU",
        "{date:%m/%d/%y},{name},b{line},{qty},{price},,0,4.5,0,{amount},USD,40{line},{number},{date:%m/%d/%Y},"
        "{later:%m/%d/%Y},Pat,{line} High St,,Tampa,FL,30{line},,online,,{code}",
        CODES,
    ),
    "Square item sales": (
        "Date,Time,Time Zone,Category,Item,Qty,Price Point Name,SKU,Modifiers Applied,Gross Sales,Discounts,"
        "Net Sales,Tax,Transaction ID,Payment ID,Device Name,Notes,Event Type,Location,Unit,Count",
        "{date},10:30:00,Eastern Time,Home,{name},{qty}.0,Regular,{code},,${amount},$0.00,${amount},$0.00,"
        "tx{line},pay{line},Till,,Payment,Main St,ea,{qty}",
        NAMES,
    ),
    "Xero invoices": (
        "*ContactName,EmailAddress,POAddressLine1,POAddressLine2,*InvoiceNumber,Reference,*InvoiceDate,*DueDate,"
        "Total,InvoiceAmountPaid,InvoiceAmountDue,InventoryItemCode,*Description,*Quantity,*UnitAmount,Discount,"
        "LineAmount,*AccountCode,*TaxType,Currency,Type,Sent,Status",
        "Shop {line},,,,INV-{line},,{date:%d/%m/%Y},{month_later:%d/%m/%Y},{amount},{amount},0,{code},{name},"
        "{qty},{price},,{amount},200,VAT,GBP,Sales invoice,Sent,Paid",
        CODES,
    ),
    "Iowa liquor sales": (
        "Invoice/Item Number,Date,Store Number,Store Name,Address,City,Zip Code,Store Location,County Number,"
        "Category,Category Name,Vendor Number,Item Number,Item Description,Pack,Bottle Volume (ml),"
        "State Bottle Cost,State Bottle Retail,Bottles Sold,Sale (Dollars),Volume Sold (Liters),"
        "Volume Sold (Gallons)",
        "S2412{line},{date:%m/%d/%Y},3678,Corner,1 Elm St,Ames,50320,POINT (-93.5 41.5),77,1031,Home,260,"
        "{number},{name},12,750,5.5,{price},{qty},{amount},{litres},{gallons:.2f}",
        NUMBERS,
    ),
    "Product demand by warehouse": (
        "Product_Code,Warehouse,Product_Category,Date,Order_Demand",
        "{code},Whse_J,Category_019,{date.year}/{date.month}/{date.day},{qty} ",
        CODES,
    ),
    "1C daily sales": (
        "date,date_block_num,shop_id,item_id,item_price,item_cnt_day",
        "{date:%d.%m.%Y},0,59,{number},{price},{qty}.0",
        NUMBERS,
    ),
    "Grupo Bimbo": (
        "Semana,Agencia_ID,Canal_ID,Ruta_SAK,Cliente_ID,Producto_ID,Venta_uni_hoy,Venta_hoy,Dev_uni_proxima,"
        "Dev_proxima,Demanda_uni_equil",
        "{week},1110,7,3301,15766,{number},{qty},{amount},0,0.0,{qty}",
        NUMBERS,
    ),
    "Pizza orders": (
        "pizza_id,order_id,pizza_name_id,quantity,order_date,order_time,unit_price,total_price,pizza_size,"
        "pizza_category,pizza_ingredients,pizza_name",
        "{line},{line},{code},{qty},{date:%m/%d/%Y},11:38:36,{price},{amount},M,Classic,with {name},"
        "The {name}",
        CODES,
    ),
    "Meal deliveries": (
        "id,week,center_id,meal_id,checkout_price,base_price,emailer_for_promotion,homepage_featured,num_orders",
        "{scattered},{week},55,{number},{price},{price},0,{odd},{qty}",
        NUMBERS,
    ),
    "Retail store inventory": (
        "Date,Store ID,Product ID,Category,Region,Inventory Level,Units Sold,Units Ordered,Demand Forecast,"
        "Price,Discount,Weather Condition,Holiday/Promotion,Competitor Pricing,Seasonality",
        "{date},S001,{code},Toys,North,2{line},{qty},{line}0,{litres},{price},10,Sunny,{odd},{price},Spring",
        CODES,
    ),
    "French bakery": (
        ",date,time,ticket_number,article,Quantity,unit_price",
        '{line},{date},08:38,15004{line}.0,{name},{qty}.0,"0,90 €"',
        NAMES,
    ),
    "Chilean invoices": (
        "TIPO;FOLIO;SECUENCIA;FECHA;RAZONSOCIAL;PRODUCTO;CANTIDAD;PRECIO;FECHAVENCIMIENTO;CODITEM",
        "33;10{week};{line};{date:%d-%m-%Y};Firma {line};{name};{qty};{number};{month_later:%d-%m-%Y};{code}",
        CODES,
    ),
    "Amazon unshipped orders": (
        "order-id,purchase-date,sku,product-name,quantity-purchased,quantity-shipped,quantity-to-ship",
        "1-{line},{date}T08:00:00Z,{code},{name},{qty},0,{qty}",
        CODES,
    ),
    "Book royalties": (
        "Title,ASIN,Marketplace,Royalty Type,Units Sold,Units Refunded,Net Units Sold,Royalty,Royalty Date",
        "{name},{code},Amazon.com,70%,{qty},0,{qty},{amount},{date}",
        CODES,
    ),
    "County retail sales": (
        "YEAR,MONTH,SUPPLIER,ITEM CODE,ITEM DESCRIPTION,ITEM TYPE,RETAIL SALES,RETAIL TRANSFERS,"
        "WAREHOUSE SALES",
        "2026,{week},Acme,{number},{name},WINE,{qty}.00,{line}.00,{odd}.00",
        NUMBERS,
    ),
}

# Two columns of these have an equal claim to be the demand.
CLOSE_CALLS = {"Grupo Bimbo": "Demanda_uni_equil"}


def export(layout):
    header, row, _ = LAYOUTS[layout]
    lines = [header]
    for week in range(3):
        date = dt.date(2026, 4, 13) + dt.timedelta(weeks=week)
        for item, sold in enumerate(SOLD):
            quantity = sold[week]
            lines.append(
                row.format(
                    line=len(lines),
                    scattered=len(lines) * 7919 % 1000 + 1000,
                    odd=len(lines) % 2,
                    code=CODES[item],
                    name=NAMES[item],
                    number=NUMBERS[item],
                    qty=quantity,
                    price=PRICES[item],
                    amount=quantity * PRICES[item],
                    litres=quantity * 0.75,
                    gallons=quantity * 0.198,
                    week=week + 3,
                    date=date,
                    later=date + dt.timedelta(days=1 + item),
                    latest=date + dt.timedelta(days=5 + item),
                    month_later=date + dt.timedelta(days=30),
                )
            )
    return "\n".join(lines)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_it_is_read_as_it_was_written(file, layout):
    path = file(export(layout))
    if layout in CLOSE_CALLS:
        with pytest.raises(InputError, match=f"could each be the demand.*'{CLOSE_CALLS[layout]}'"):
            read_demand(path)
    demand = read_demand(path, FileFormat(demand_column=CLOSE_CALLS.get(layout)))
    assert (demand.items, demand.values.tolist()) == (LAYOUTS[layout][2], SOLD)
    assert demand.calendar.label(0) in ("2026-04-13", "3", "2026-03")
