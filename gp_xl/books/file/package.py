"""A workbook's parts: which sheet is where, its names, and the edits to its index."""

from __future__ import annotations

import re
import zlib
from functools import cached_property

from pyofficeeditor import Element, OpcPackage
from pyofficeeditor._zip import DEFLATED, STORED
from pyofficeeditor.excel._schema import WORKBOOK_CHILD_ORDER, ensure_child
from pyofficeeditor.excel._xstring import decode, encode_attribute

from gp_xl.model.address import quoted
from gp_xl.model.errors import FileError

MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
RELATION = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
OFFICE_TYPE = "application/vnd.openxmlformats-officedocument"
_PACKING = 3


def editable(root: Element) -> Element:
    """Let new children go without a prefix even where the part's writer gave one to every element."""
    if ":" in root.name and not root.has("xmlns"):
        root.set("xmlns", MAIN)
    return root


def relation_id(element: Element) -> str:
    return next((value for name, value in element.attributes.items() if name.endswith(":id")), "")


class Package:
    def __init__(self, parts: OpcPackage, name: str) -> None:
        self.parts = parts
        if any("purl.oclc.org" in relation.type for relation in parts.relationships()):
            raise FileError(
                f'{name} is in Strict Open XML. In Excel, use Save As with the type "Excel Workbook (*.xlsx)".'
            )
        self.main = parts.main_document_part()
        self.root = parts.xml(self.main).root
        self.relations = parts.relationships(self.main)
        #: Every tab in order, and its part if it has cells.
        self.tabs: dict[str, str | None] = {}
        for entry in self.root.require("sheets").children_named("sheet"):
            relation = self.relations.by_id(found) if (found := relation_id(entry)) else None
            has_cells = relation is not None and relation.type.endswith("/worksheet")
            self.tabs[decode(entry.get("name") or "")] = relation.target_part if relation and has_cells else None

    def part_of(self, sheet: str) -> str:
        part = self.tabs[sheet]
        assert part is not None
        return part

    def related(self, kind: str, source: str | None = None) -> list[str]:
        relations = self.parts.relationships(source or self.main).by_type(f"{RELATION}/{kind}")
        return [
            each.target_part for each in relations if not each.is_external and self.parts.has_part(each.target_part)
        ]

    def xml_of(self, sheet: str) -> bytes:
        """A sheet's XML in UTF-8."""
        data = self.parts.read(self.part_of(sheet))
        if data[:2] in (b"\xff\xfe", b"\xfe\xff"):
            return re.sub(r"(?i)utf-16", "UTF-8", data.decode("utf-16"), count=1).encode()
        return data

    def write_sheet(self, part: str, xml: bytes) -> None:
        """The editor packs as tightly as zlib can, which for a long sheet takes ten times as long to save a tenth."""
        self.parts.write(part, b"")
        member = self.parts._archive.member(part)
        member.replace(xml, method=STORED)
        member.method, member.stored = DEFLATED, zlib.compress(xml, _PACKING, wbits=-15)
        member.compressed_size = len(member.stored)

    def setting(self, element: str, attribute: str) -> str:
        found = self.root.child(element)
        return (found.get(attribute) or "").lower() if found is not None else ""

    @cached_property
    def dates_from_1904(self) -> bool:
        return self.setting("workbookPr", "date1904") in ("1", "true")

    @property
    def saved_values_hold(self) -> bool:
        """False if the file itself says that its formulas' saved values may be out of date."""
        return (
            self.setting("calcPr", "fullCalcOnLoad") not in ("1", "true")
            and self.setting("calcPr", "calcMode") != "manual"
        )

    def defined(self) -> list[Element]:
        names = self.root.child("definedNames")
        return [] if names is None else list(names.children_named("definedName"))

    @cached_property
    def _scopes(self) -> dict[str | None, dict[str, str]]:
        scopes: dict[str | None, dict[str, str]] = {None: {}}
        for name in self.defined():
            scopes.setdefault(name.get("localSheetId"), {})[(name.get("name") or "").lower()] = name.text
        for sheet, part in self.tabs.items():
            for table in (self.parts.xml(each).root for each in (self.related("table", part) if part else ())):
                scopes[None][f"{table.get('displayName')}[]".lower()] = f"{quoted(sheet)}!{table.get('ref')}"
        return scopes

    def names(self, sheet: str) -> dict[str, str]:
        return self._scopes[None] | self._scopes.get(str(list(self.tabs).index(sheet)), {})

    def free_part(self, pattern: str) -> str:
        taken = {name.lower() for name in self.parts.part_names()}
        return next(pattern.format(n) for n in range(1, len(taken) + 2) if pattern.format(n).lower() not in taken)

    def clear_sheet(self, sheet: str) -> str:
        """Empty one of our sheets, or add it after the last tab, where it disturbs no reference. Returns its part."""
        if sheet in self.tabs:
            part = self.part_of(sheet)
            self.remove(part)
            self.drop_calculation_order()
            return part
        part = self.tabs[sheet] = self.free_part("xl/worksheets/sheet{}.xml")
        relation = self.relations.add_part(f"{RELATION}/worksheet", part)
        tabs = editable(self.root).require("sheets")
        number = max(int(tab.get("sheetId") or 0) for tab in tabs.children_named("sheet")) + 1
        namespace = {} if self.root.get("xmlns:r") == RELATION else {"xmlns:r": RELATION}
        attributes = {"name": encode_attribute(sheet), "sheetId": str(number), "r:id": relation.id}
        tabs.append(Element.create("sheet", namespace | attributes))
        return part

    def remove(self, part: str) -> None:
        """Remove a part, with whatever only it refers to."""
        children = [each.target_part for each in self.parts.relationships(part) if not each.is_external]
        self.parts.remove_part(part)
        if children:
            sources = [name for name in self.parts.part_names() if not name.endswith((".rels", "/"))]
            shared = {
                each.target_part for name in sources for each in self.parts.relationships(name) if not each.is_external
            }
            for child in children:
                if child not in shared and self.parts.has_part(child):
                    self.remove(child)

    def drop_calculation_order(self) -> None:
        """Excel calls a file corrupt if this list names a formula that is gone, and rebuilds it if it is absent."""
        for relation in self.relations.by_type(f"{RELATION}/calcChain"):
            self.relations.remove(relation.id)
            if self.parts.has_part(relation.target_part):
                self.parts.remove_part(relation.target_part)

    def set_own_name(self, sheet: str, kind: str, reference: str | None) -> None:
        """Set or remove one of the names that Excel keeps for a sheet, such as its `Print_Area`."""
        attributes = {"name": f"_xlnm.{kind}", "localSheetId": str(list(self.tabs).index(sheet))}
        name = next((each for each in self.defined() if attributes.items() <= each.attributes.items()), None)
        if name is None and reference is not None:
            name = Element.create("definedName", attributes | ({"hidden": "1"} if kind[0] == "_" else {}))
            ensure_child(editable(self.root), "definedNames", WORKBOOK_CHILD_ORDER).append(name)
        if name is not None and reference is not None:
            name.set_text(reference)
        elif name is not None:
            self.root.require("definedNames").remove(name)

    def recalculate_on_opening(self) -> None:
        ensure_child(editable(self.root), "calcPr", WORKBOOK_CHILD_ORDER).set("fullCalcOnLoad", "1")
