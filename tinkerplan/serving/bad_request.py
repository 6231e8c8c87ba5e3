"""The page for a request that Django refuses before any view sees it."""

from django.conf import settings
from django.core.exceptions import RequestDataTooBig, TooManyFieldsSent, TooManyFilesSent
from django.http import HttpRequest, HttpResponse, HttpResponseBadRequest
from django.template.defaultfilters import filesizeformat
from django.template.loader import render_to_string
from django.utils.translation import gettext as _


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    # Without the request, which may not be readable.
    return HttpResponseBadRequest(render_to_string("400.html", {"cause": _cause(exception)}))


def _cause(exception: Exception) -> str:
    if isinstance(exception, TooManyFieldsSent):
        text = _("The form has more than %(most)s fields. Go back and choose fewer rows at a time.")
        return text % {"most": settings.DATA_UPLOAD_MAX_NUMBER_FIELDS}
    if isinstance(exception, TooManyFilesSent):
        text = _("The form has more than %(most)s files. Go back and choose fewer.")
        return text % {"most": settings.DATA_UPLOAD_MAX_NUMBER_FILES}
    if isinstance(exception, RequestDataTooBig):
        text = _("The form holds more than %(most)s of text. Go back and shorten it.")
        return text % {"most": filesizeformat(settings.DATA_UPLOAD_MAX_MEMORY_SIZE)}
    return ""
