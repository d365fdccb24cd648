"""Turns an ADO rowset into CSV with lxml: rowset.py IN.xml OUT.csv"""
import csv
import sys

from lxml import etree

SCHEMA = "{uuid:BDC6E3F0-6DA3-11d1-A2A3-00AA00C14882}"
TYPE = "{uuid:C2F41010-65B3-11d1-A29F-00AA00C14882}type"
ROW = "{#RowsetSchema}row"

with open(sys.argv[2], "w", newline="", encoding="utf-8") as out:
    writer = csv.writer(out)
    names, booleans = [], []
    for _, element in etree.iterparse(sys.argv[1], tag=(ROW, SCHEMA + "ElementType")):
        if element.tag == ROW:
            row = [element.get(name) for name in names]
            for i in booleans:
                row[i] = row[i] and row[i].lower()
            writer.writerow(row)
            element.clear()
            while element.getprevious() is not None:
                del element.getparent()[0]
        else:
            for i, column in enumerate(element.iterfind(SCHEMA + "AttributeType")):
                names.append(column.get("name"))
                if column.find(SCHEMA + "datatype").get(TYPE) == "boolean":
                    booleans.append(i)
            writer.writerow(names)
