import contextlib

import pytest

from benchmarks.browser import chromium, find_chromium
from lotframe import write_report
from lotframe.report.catalogue import packing


@pytest.fixture(scope="module")
def open_page(tmp_path_factory):
    """Opens a result's page in Chromium. On leaving, there must have been no request and no error."""
    with chromium(find_chromium() or pytest.skip("needs Chromium")) as browser:

        @contextlib.contextmanager
        def opened(result, **options):
            path = tmp_path_factory.mktemp("page") / "page.html"
            with pytest.MonkeyPatch.context() as patch:
                # So that even a few items come in several batches.
                patch.setattr(packing, "_BATCH_ITEMS", 5)
                write_report(result, path)
            tab = browser.new_page(offline=True, **options)
            requests = []
            faults = []
            tab.on("request", lambda request: requests.append(request.url))
            tab.on("console", lambda message: faults.append(message.text))
            tab.on("pageerror", faults.append)
            tab.goto(path.as_uri())
            yield tab
            tab.close()
            assert [url for url in requests if not url.startswith("data:")] == [path.as_uri()]
            assert faults == []

        yield opened
