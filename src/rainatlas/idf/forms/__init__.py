"""The forms of IDF equation, one module for each source. t is in minutes and i in mm/h."""

from rainatlas.idf.form import Form
from rainatlas.idf.forms import gdansk, koutsoyiannis, pfafstetter, polynomial, power

FORMS: dict[str, Form] = {
    form.name: form
    for module in (power, pfafstetter, polynomial, koutsoyiannis, gdansk)
    for form in module.FORMS
}
