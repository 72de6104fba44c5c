"""`{% url_of scope "records" %}`: a page of whichever stock or area is being shown."""

from django import template

from fisheries.routes import url_of

register = template.Library()
register.simple_tag(url_of)
