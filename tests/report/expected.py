"""What each figure of a report should be, worked out from the plan's JSON and the sheet's own text.

It shares no code with the report. Each function gives figures by row and header, for every row that a table could have.
"""

from collections import defaultdict

from tests.helpers import rows

TITLES = ("Facilities", "Products", "Materials", "Recipes", "Periods", "Limits", "Goals", "Accounts", "Transactions")
TITLES += ("BOM", "Routing", "Orders", "Agreed plan", "Settings", "Suppliers", "Sites", "Lanes")


class Inputs:
    """The numbers typed on a sheet that has one table under another."""

    def __init__(self, text):
        self.tables = {}
        lines = filter(any, rows(text))
        for line in lines:
            if len(line) == 1 and line[0] in TITLES:
                table = self.tables[line[0]] = []
                headers = [header.split(" (")[0] for header in next(lines)]
            else:
                table.append(dict(zip(headers, line, strict=False)))

    def get(self, table, name, field, period=None):
        if field == "Demand" and "Orders" in self.tables and self.get(table, name, "Product"):
            lines = [line for line in self.tables["Orders"] if (line["Product"], line["Period"]) == (name, period)]
            return sum(line["Quantity"] for line in lines)
        for row in self.tables.get("Periods", ()):
            if (row["Name"], row["Field"]) == (name, field) and row.get(period) is not None:
                return row[period]
        return next((row.get(field) for row in self.tables.get(table, ()) if next(iter(row.values())) == name), None)

    def recipe(self, name, role):
        """The amount of each item on a recipe's lines of one role."""
        found, current = {}, None
        for line in self.tables["Recipes"]:
            current = line["Recipe"] or current
            if (current, line["Role"]) == (name, role):
                found[line["Item"]] = line.get("Amount") or 1
        return found

    def time(self, facility, product, recipe):
        """The load of one unit or one run on a facility, whether it is sent there by name or by stage."""
        places = (facility, self.get("Facilities", facility, "Stage"))
        if recipe:
            return sum(self.recipe(recipe, "Runs on").get(place, 0) for place in places)
        routed = [line for line in self.tables.get("Routing", ()) if line["Product"] == product]
        times = [line["Time"] for line in routed if line["Facility"] in places]
        return sum(times) + sum(self.get("Products", product, place) or 0 for place in places if place)

    def price(self, item, period, supplier=None, total=0):
        """That of the highest break which a supplier's total reaches."""
        if supplier is None:
            return self.get("Materials", item, "Cost", period) or 0
        lines = [line for line in self.tables["Suppliers"] if (line["Supplier"], line["Item"]) == (supplier, item)]
        return [line["Cost"] for line in lines if line["From quantity"] <= total][-1]

    def lane(self, source, destination):
        return next(line for line in self.tables["Lanes"] if (line["From"], line["To"]) == (source, destination))

    def needs(self, product, recipe):
        """What one unit or one run takes."""
        if recipe:
            return self.recipe(recipe, "Needs")
        bill = {
            line["Component"]: line["Quantity"] for line in self.tables.get("BOM", ()) if line["Product"] == product
        }
        items = [next(iter(row.values())) for table in ("Products", "Materials") for row in self.tables.get(table, ())]
        return bill | {item: each for item in items if (each := self.get("Products", product, item))}


class Expected:
    def __init__(self, plan, text):
        self.record = plan.to_dict()
        self.value = plan.value
        self.inputs = Inputs(text)
        self.periods = self.record.get("by_period", {None: self.record})

    def of(self, table):
        """By row and header. A table that is not known here fails, so that a new one must be added."""
        name = table.name
        if name.startswith("Material fed to"):
            return self.feed()
        if name.startswith("Blend: "):
            return self.blend(name.removeprefix("Blend: "))
        if name.startswith("The ") and name.endswith(" busiest"):
            return self.shares()
        return {
            "Headline": self.headline,
            "What to make": lambda: merged(self.across("products", "made"), self.products()),
            "All products, in total": self.products,
            "What to buy": lambda: merged(self.bought(), self.materials()),
            "What to buy, by the period of ordering": self.bought,
            "All materials, in total": self.materials,
            "Recipes to run": lambda: self.across("recipes", "runs"),
            "Closing stock": lambda: self.across("products", "stock") | self.across("materials", "stock"),
            "Thrown away": lambda: self.across("products", "waste") | self.across("materials", "waste"),
            "Late deliveries: owed at the period's end": lambda: self.across("products", "backlog"),
            "Demand not met": self.lost,
            "Low stock: missing from Min stock": self.low_stock,
            "What to do differently": self.changes,
            "What each facility makes": self.work,
            "Spent with each supplier": self.suppliers,
            "Shipped between sites": self.from_by_to,
            "What leaves each site": self.dispatch,
            "What to make at each site": lambda: self.by_site("Make"),
            "Closing stock at each site": lambda: self.by_site("Closing stock"),
            "Orders by site": self.orders_by_site,
            "Demand and output": self.output,
            "Stock against its bounds": self.stock_and_bounds,
            "Crew, services and overtime": self.crew,
            "Load over capacity": self.shares,
            "Capacity": self.shares,
            "Load against capacity": self.loads,
            "Facilities": self.facilities,
            "Goals": self.goals,
            "All goals": self.goals,
            "Goals, period by period": self.goals,
            "Limits": self.limits,
            "Money": self.money,
            "What was read from the lists": self.lists,
            "Share": self.blend_shares,
            "Quality": self.qualities,
            "Account matrix": self.matrix,
            "Balance sheet": self.balances,
            "Liabilities and equity": self.balances,
        }[name]()

    def lists(self):
        """These plants leave no line out, so all that is found is used."""
        figures = {}
        kinds = [("BOM", "Bill of materials", "Quantity"), ("Routing", "Routing", "Time")]
        kinds += [("Suppliers", "Suppliers", None), ("Lanes", "Lanes", None)]
        for typed, title, header in (*kinds, ("Orders", "Orders", "Quantity"), ("Agreed plan", "Agreed plan", "Make")):
            lines = self.inputs.tables.get(typed, ())
            total = {"Lines": len(lines), "Quantity": sum(line.get(header, 0) for line in lines)}
            figures |= {(title, "found"): total, (title, "used"): total}
        return figures

    def by_period(self, figure, total="Total"):
        """`figure` takes a period's name and its record."""
        figures = {period or "Runs": figure(period, record) for period, record in self.periods.items()}
        return figures | {total: sum(filter(None, figures.values()))}

    def across(self, table, figure):
        return {
            name: self.by_period(lambda _, record, name=name: record[table][name][figure])
            for name, each in self.record[table].items()
            if figure in each
        }

    def bought(self):
        return self.across("materials", "bought") | self.across("products", "bought")

    def typed(self, table, name, field):
        return self.by_period(lambda period, _: self.inputs.get(table, name, field, period))

    def demand(self, name):
        return self.typed("Products", name, "Demand")

    def with_demand(self):
        return [name for name in self.record["products"] if set(self.demand(name).values()) != {None, 0}]

    def headline(self):
        products = self.record["products"]
        sold = sum(products[name]["sold"] for name in self.with_demand())
        demand = sum(self.demand(name)["Total"] for name in self.with_demand())
        figures = {name: self.value(name) for name in ("Revenue", "Cost", "Profit")}
        lines = self.record["orders"]
        missed = {line["order"] for line in lines if line["on_time"] < line["quantity"]}
        figures["Orders on time"] = 1 - len(missed) / len({line["order"] for line in lines}) if lines else None
        return {"In all": figures | {"Made": self.value("Production"), "Demand met": sold / demand if demand else None}}

    def products(self):
        return {
            name: {
                "Make": each["made"],
                "Buy": each.get("bought"),
                "Sell": each["sold"],
                "Use in others": self.value(f"Used({name})"),
                "Closing stock": each["stock"],
                "Thrown away": each["waste"],
                "Demand": self.demand(name)["Total"],
                "Shortfall": self.demand(name)["Total"] - each["sold"],
            }
            for name, each in self.record["products"].items()
        }

    def materials(self):
        def cost(name):
            return sum(each["Value"] for key, each in self.purchases().items() if name in key)

        return {
            name: {
                "Buy": each["bought"],
                "Use": each.get("used"),
                "Closing stock": each["stock"],
                "Thrown away": each["waste"],
                "Available": self.typed("Materials", name, "Available")["Total"],
                "Cost": cost(name),
            }
            for name, each in (self.record["materials"] | self.record["products"]).items()
            if "bought" in each
        }

    def lost(self):
        sold = self.across("products", "sold")
        return {name: {at: self.demand(name)[at] - sold[name][at] for at in sold[name]} for name in self.with_demand()}

    def output(self):
        lines = {"Demand": {name: self.demand(name) for name in self.with_demand()}}
        lines |= {"Made": self.across("products", "made"), "Sold": self.across("products", "sold")}
        return {
            label: {at: sum(by_name[name][at] for name in self.with_demand()) for at in self.periods}
            for label, by_name in lines.items()
        }

    def stock_and_bounds(self):
        figures = {"All products: stock": {at: self.value("Stock", at) for at in self.periods}}
        for name, limit in self.record["limits"].items():
            figures[f"All products: {name}"] = dict.fromkeys(self.periods, limit["value"])
        for table in ("Products", "Materials"):
            for name, stock in self.across(table.lower(), "stock").items():
                figures[f"{name}: stock"] = stock
                figures[f"{name}: most"] = self.typed(table, name, "Max stock")
                figures[f"{name}: least"] = self.typed(table, name, "Min stock")
        return figures

    def crew(self):
        figures = defaultdict(dict)
        for name in self.record["facilities"]:
            before = self.inputs.get("Facilities", name, "Count") or 1
            for period, record in self.periods.items():
                facility, at = record["facilities"][name], period or "Plan"
                figures[f"{name}: count"][at] = facility["count"]
                figures[f"{name}: hire"][at] = max(facility["count"] - before, 0)
                figures[f"{name}: lay off"][at] = max(before - facility["count"], 0)
                figures[f"{name}: stop for service"][at] = facility["services"]
                figures[f"{name}: overtime"][at] = facility["overtime"]
                before = facility["count"]
        return figures

    def capacity(self, name):
        def in_period(period, record):
            facility = record["facilities"][name]
            each = self.inputs.get("Facilities", name, "Capacity each", period)
            if each is None:
                return self.inputs.get("Facilities", name, "Capacity", period)
            return each * (facility["count"] - facility["services"])

        return self.by_period(in_period)

    def loads(self):
        """Of each facility, and of each stage."""
        figures = defaultdict(lambda: defaultdict(float))
        for name, load in self.across("facilities", "load").items():
            for place in {name, self.inputs.get("Facilities", name, "Stage") or name}:
                site = self.inputs.get("Facilities", name, "Site")
                label = f"{place} at {site}" if site else place
                for at in load:
                    figures[f"{label}: load"][at] += load[at]
                    figures[f"{label}: capacity"][at] += self.capacity(name)[at]
        return figures

    def shares(self):
        loads = self.loads()
        places = {label.rpartition(": ")[0] for label in loads}
        return {
            place: {
                "Share" if at == "Total" else at: loads[f"{place}: load"][at] / capacity
                for at, capacity in loads[f"{place}: capacity"].items()
                if capacity
            }
            for place in places
        }

    def facilities(self):
        return {
            name: {
                "Capacity": self.capacity(name)["Total"],
                "Load": each["load"],
                "Overtime": each["overtime"],
                "Spare": self.capacity(name)["Total"] + each["overtime"] - each["load"],
                "Utilisation": each["utilisation"],
            }
            for name, each in self.record["facilities"].items()
        }

    def goals(self):
        results = {name: (name, goal) for name, goal in self.record["goals"].items()}
        for period, record in self.record.get("by_period", {}).items():
            results |= {f"{name} in {period}": (name, goal) for name, goal in record["goals"].items()}
        figures = {}
        for label, (name, goal) in results.items():
            wants_more = self.inputs.get("Goals", name, "Aim") in ("at least", "maximise")
            miss, spare = (goal["under"], goal["over"]) if wants_more else (goal["over"], goal["under"])
            figures[label] = {"Target": goal["target"], "Actual": goal["actual"], "Missed by": miss}
            figures[label]["Worst acceptable"] = self.inputs.get("Goals", name, "Worst acceptable")
            figures[label]["Priority"] = self.inputs.get("Goals", name, "Priority") or 1
            if goal["target"]:
                figures[label] |= {"Better by": spare / abs(goal["target"]), "Worse by": -miss / abs(goal["target"])}
        return figures

    def limits(self):
        """A limit for each period is shown under the name of its tightest, which is the one in the JSON."""
        return {
            label: {figure.title(): value for figure, value in limit.items()}
            for name, limit in self.record["limits"].items()
            for label in (name, *(f"{name} in {period}" for period in self.periods))
        }

    def money(self):
        def spent(table, field, figure):
            amounts = self.across(table.lower(), figure)
            return sum(
                (self.inputs.get(table, name, field, period) or 0) * amounts[name][period or "Runs"]
                for name in amounts
                for period in self.periods
            )

        def staffing(field, move):
            crew = self.crew()
            prices = {name: self.inputs.get("Facilities", name, field) or 0 for name in self.record["facilities"]}
            return sum(price * sum(crew[f"{name}: {move}"].values()) for name, price in prices.items())

        costs = {
            "Materials": sum(each["Value"] for each in self.purchases().values()),
            "Ordering": sum(each["Order costs"] for each in self.suppliers().values()),
            "Freight": sum(each["Freight"] for each in self.shipments().values()),
            "Making": spent("Products", "Cost", "made"),
            "Running recipes": spent("Recipes", "Cost", "runs"),
            "Facilities": spent("Facilities", "Cost", "load"),
            "Wages": spent("Facilities", "Wage", "count"),
            "Overtime": spent("Facilities", "Overtime cost", "overtime"),
            "Hiring": staffing("Hire cost", "hire"),
            "Layoffs": staffing("Layoff cost", "lay off"),
            "Holding stock": spent("Products", "Holding cost", "stock") + spent("Materials", "Holding cost", "stock"),
            "Late deliveries": spent("Products", "Late cost", "backlog"),
        }
        costs["Low stock"] = sum(
            (self.inputs.get("Products", name, "Low stock cost") or 0) * sum(missing.values())
            for name, missing in self.low_stock().items()
        )
        revenue = spent("Products", "Price", "sold")
        for typed, line in zip(self.inputs.tables.get("Orders", ()), self.record["orders"], strict=True):
            usual = self.inputs.get("Products", line["product"], "Price")
            revenue += ((typed.get("Price") or usual) - usual) * (line["quantity"] - line["short"])
        figures = {kind: -cost if revenue else cost for kind, cost in costs.items()}
        figures |= {"Revenue": revenue, "Total cost": sum(costs.values())}
        figures["Revenue less cost"] = revenue - figures["Total cost"]
        return {item: {"Amount": amount} for item, amount in figures.items()}

    def feed(self):
        """The totals of these tables are checked by adding up what they show."""
        figures = defaultdict(lambda: defaultdict(float))
        for facility, each in self.record["facilities"].items():
            for material, amount in each["materials"].items():
                figures[material][facility] = figures[facility, material]["Amount"] = amount
        return figures

    def blend(self, product):
        spans = {"In all": self.record, "Amount": self.record} | self.record.get("by_period", {})
        figures = defaultdict(dict)
        for span, record in spans.items():
            mix = record["blends"][product]
            for item, amount in (mix | {"Total": sum(mix.values())}).items():
                figures[item][span] = amount
        for amounts in figures.values():
            amounts["Share"] = amounts["Amount"] / figures["Total"]["Amount"]
        return figures

    def blend_shares(self):
        (product,) = self.record["blends"]
        amounts = self.blend(product)
        totals = {span: total for span, total in amounts["Total"].items() if total}
        return {item: {span: amounts[item][span] / total for span, total in totals.items()} for item in amounts}

    def qualities(self):
        shares = self.blend_shares()
        spans = shares.pop("Total")
        columns = {"Ingredient cost per unit": "Cost"} | {name: name for name in self.inputs.tables["Materials"][0]}
        del columns["Material"]
        return {
            label: {
                "Blend" if span == "Amount" else span: sum(
                    shares[item][span] * self.inputs.get("Materials", item, column) for item in shares
                )
                for span in spans
            }
            for label, column in columns.items()
        }

    def matrix(self):
        figures = defaultdict(lambda: defaultdict(float))
        for posting in self.record["postings"]:
            for debit in (posting["debit"], "Total credits"):
                for credit in (posting["credit"], "Total debits"):
                    figures[debit][credit] += posting["amount"]
        return figures

    def balances(self):
        figures = defaultdict(lambda: defaultdict(float))
        for name, closing in self.across("accounts", "closing").items():
            is_asset = self.inputs.get("Accounts", name, "Type") == "Asset"
            balances = closing | {"Opening": self.inputs.get("Accounts", name, "Opening")}
            for at, balance in balances.items():
                for row in (name, "Total assets" if is_asset else "Total liabilities and equity"):
                    figures[row]["Projected" if at == "Runs" else at] += balance
        return figures

    def low_stock(self):
        return {
            name: {
                period or "Missing": max(
                    (self.inputs.get("Products", name, "Min stock") or 0) - stock[period or "Runs"], 0
                )
                for period in self.periods
            }
            for name, stock in self.across("products", "stock").items()
        }

    def changes(self):
        """By item and period, only where the amount is not as agreed."""
        figures = {}
        for line in self.inputs.tables.get("Agreed plan", ()):
            now = self.periods[line["Period"]]["products"][line["Item"]]["made"]
            if abs(now - line["Make"]) > 1e-6:
                change = {"Agreed": line["Make"], "Now": now, "Difference": now - line["Make"]}
                figures[line["Item"], line["Period"]] = change
        return figures

    def orders(self):
        """By order."""
        return {
            line["order"]: {
                "Quantity": typed["Quantity"],
                "On time": line["on_time"],
                "Late": typed["Quantity"] - line["on_time"] - line["short"],
                "Short": line["short"],
            }
            for typed, line in zip(self.inputs.tables.get("Orders", ()), self.record["orders"], strict=True)
        }

    def purchases(self):
        """By supplier, order period, item, site and arrival. The JSON's list gives only who and where."""
        figures = {}
        for number, (period, record) in enumerate(self.periods.items()):
            for name, each in (record["materials"] | record["products"]).items():
                rows = [
                    row
                    for row in self.record["purchase_orders"]
                    if (row["item"], row["order_in"]) == (name, period or "")
                ]
                assert abs(sum(row["amount"] for row in rows) - each.get("bought", 0)) < 1e-7
                arrives = number + int(self.inputs.get("Materials", name, "Lead time") or 0)
                for row in rows:
                    total = sum(other["amount"] for other in rows if other["supplier"] == row["supplier"])
                    price = self.inputs.price(name, period, row["supplier"], total)
                    key = tuple(filter(None, (row["supplier"], period, name, row["site"], list(self.periods)[arrives])))
                    figures[key] = {"Amount": row["amount"], "Price": price, "Value": price * row["amount"]}
        return figures

    def suppliers(self):
        figures = {}
        for name in {line["Supplier"] for line in self.inputs.tables.get("Suppliers", ())}:
            own = {key: each["Value"] for key, each in self.purchases().items() if key[0] == name}
            charges = len({key[1] for key in own}) * (self.inputs.get("Suppliers", name, "Order cost") or 0)
            figures[name] = {"Goods": sum(own.values()), "Order costs": charges, "In all": sum(own.values()) + charges}
        return figures

    def shipments(self):
        """By source, period of leaving, destination, period of arriving and item."""
        figures = {}
        periods = list(self.periods)
        for row in self.record["shipments"]:
            lane = self.inputs.lane(row["source"], row["destination"])
            arrives = periods[periods.index(row["leaves_in"]) + int(lane.get("Lead time") or 0)]
            key = (row["source"], row["leaves_in"], row["destination"], arrives, row["item"])
            figures[key] = {"Amount": row["amount"], "Freight": lane["Cost"] * row["amount"]}
        return figures

    def from_by_to(self):
        figures = defaultdict(lambda: defaultdict(float))
        for (source, _, destination, _, _), each in self.shipments().items():
            for row in (source, "Total"):
                for header in (destination, "Total"):
                    figures[row][header] += each["Amount"]
        return figures

    def dispatch(self):
        figures = {}
        for site in (line["Site"] for line in self.inputs.tables["Sites"]):
            figures[f"{site}: ships"] = {at: self.value(f"Shipped({site})", at) for at in self.periods}
            figures[f"{site}: capacity"] = self.typed("Sites", site, "Capacity")
        return figures

    def sites(self):
        """By site, period and item, from the other lists. The stock is whatever they leave."""
        figures = defaultdict(lambda: defaultdict(float))
        for task in self.record["work"] if "Lanes" in self.inputs.tables else ():
            site = self.inputs.get("Facilities", task["facility"], "Site")
            figures[site, task["period"], task["product"]]["Make"] += task["amount"]
            for item, each in self.inputs.needs(task["product"], None).items():
                figures[site, task["period"], item]["Use"] += each * task["amount"]
        for row in filter(lambda row: row["site"], self.record["purchase_orders"]):
            figures[row["site"], row["order_in"], row["item"]]["Buy"] += row["amount"]
        customers = {line["customer"] for line in self.record["orders"]}
        for (source, leaves, destination, arrives, item), each in self.shipments().items():
            figures[source, leaves, item]["Ship out"] += each["Amount"]
            if destination not in customers:
                figures[destination, arrives, item]["Shipped in"] += each["Amount"]
        for site, item in {(site, item) for site, _, item in figures}:
            stock = 0
            for row in (figures[site, period, item] for period in self.periods):
                stock += row["Make"] + row["Buy"] + row["Shipped in"] - row["Use"] - row["Ship out"]
                row["Closing stock"] = stock
        return {key: row for key, row in figures.items() if any(row.values())}

    def by_site(self, header):
        figures = defaultdict(lambda: defaultdict(float))
        for (site, period, item), row in self.sites().items():
            figures[f"{item} at {site}"][period] = row[header]
        return figures

    def orders_by_site(self):
        """These orders have one line each, and are wanted at their customer."""
        figures = defaultdict(lambda: defaultdict(int))
        for line in self.record["orders"]:
            fate = "Short" if line["short"] else "On time" if line["on_time"] == line["quantity"] else "Late"
            figures[line["customer"]]["Orders"] += 1
            figures[line["customer"]][fate] += 1
        return figures

    def work(self):
        """By facility, period, product and recipe. Only the choice of machine is taken from the JSON's own list."""
        figures = {}
        for task in self.record["work"]:
            product, recipe = task["product"], task["recipe"]
            count = task["runs"] if recipe else task["amount"]
            made = count * self.inputs.recipe(recipe, "Makes")[product] if recipe else count
            load = count * self.inputs.time(task["facility"], product, recipe)
            key = tuple(filter(None, (task["facility"], task["period"], product, recipe)))
            figures[key] = {"Runs": count, "Amount": made, "Load": load}
        return figures

    def schedule(self):
        """By period and item."""
        figures = {}
        for number, (period, record) in enumerate(self.periods.items(), 1):
            for name, each in (record["products"] | record["materials"]).items():
                demand = self.inputs.get("Products", name, "Demand", period)
                figures[period, name] = {
                    "No.": number,
                    "Make": each.get("made"),
                    "Buy": each.get("bought"),
                    "Demand": demand,
                    "Sell": each.get("sold"),
                    "Not met": None if demand is None else demand - each["sold"],
                    "Owed": each.get("backlog"),
                    "Use": self.value(f"Used({name})", period),
                    "Thrown away": each["waste"],
                    "Closing stock": each["stock"],
                }
        return figures


def merged(one, other):
    return {name: one[name] | other[name] for name in one}
