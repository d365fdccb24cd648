"""Turns a folder of InfoPath forms into CSV and files with lxml: forms.py IN OUT

Like offramp, it hashes forms and attachments and takes its columns from all forms.
Unlike offramp, it is told what repeats, and finds no types.
"""
import binascii
import csv
import hashlib
import os
import struct
import sys

from lxml import etree

source, target = sys.argv[1:]
parser = etree.XMLParser(huge_tree=True, resolve_entities=False)
tables = {"_forms": [], "_attachments": [], "claim": [], "item": []}


def save(form, text):
    data = binascii.a2b_base64(text)
    start = 24 + 2 * struct.unpack_from("<I", data, 20)[0]
    name = os.path.basename(data[24 : start - 2].decode("utf-16-le"))
    content = memoryview(data)[start:]
    path = f"attachments/{form}/{name}"
    os.makedirs(os.path.dirname(os.path.join(target, path)), exist_ok=True)
    with open(os.path.join(target, path), "wb") as out:
        out.write(content)
    tables["_attachments"].append({"file": path, "sha256": hashlib.sha256(content).hexdigest()})
    return path


def read(element, row, number, form):
    for child in element:
        name = child.tag.rpartition("}")[2]
        if name == "item":
            tables["item"].append(read(child, {"_form": number}, number, form))
        elif len(child):
            read(child, row, number, form)
        else:
            text = child.text
            row[name] = save(form, text) if text and text.startswith("x0lGQ") else text
    return row


os.makedirs(target)
for number, form in enumerate(sorted(os.listdir(source)), 1):
    with open(os.path.join(source, form), "rb") as file:
        content = file.read()
    tables["_forms"].append({"path": form, "sha256": hashlib.sha256(content).hexdigest()})
    tables["claim"].append(read(etree.fromstring(content, parser), {"_form": number}, number, form))

for table, rows in tables.items():
    columns = {}
    for row in rows:
        columns.update(row)
    if rows:
        with open(os.path.join(target, table + ".csv"), "w", newline="", encoding="utf-8") as out:
            writer = csv.writer(out)
            writer.writerow(columns)
            writer.writerows([row.get(name) for name in columns] for row in rows)
