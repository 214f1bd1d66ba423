"""Drives the console in the system's Chromium."""

import os
import shutil
import urllib.parse

from selenium import webdriver
from selenium.common.exceptions import StaleElementReferenceException
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.action_chains import ActionChains
from selenium.webdriver.common.by import By

from servers import eventually

FLAGS = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--no-proxy-server",
         "--disable-background-networking", "--disable-component-update", "--disable-sync",
         "--disable-dev-shm-usage", "--force-prefers-reduced-motion", "--window-size=1280,900"]


class Browser:
    def __init__(self):
        options = webdriver.ChromeOptions()
        options.binary_location = shutil.which("chromium")
        options.ignore_local_proxy_environment_variables()
        options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
        # Chromium's sandbox does not start as root.
        for flag in FLAGS + ["--no-sandbox"] * (os.geteuid() == 0):
            options.add_argument(flag)
        self.driver = webdriver.Chrome(options=options,
                                       service=Service(shutil.which("chromedriver")))

    def close(self):
        self.driver.quit()

    def open(self, gateway, view="graphs", **settings):
        """Loads the page afresh, as a shared address does."""
        self.driver.get("about:blank")
        self.driver.get(f"http://{gateway.address}/#/{view}?" +
                        urllib.parse.urlencode(settings, doseq=True))

    def run(self, script, *args):
        return self.driver.execute_script(script, *args)

    def texts(self, selector):
        """The text of each element that matches and is visible."""
        return self.run("return [...document.querySelectorAll(arguments[0])]"
                        ".filter((e) => e.checkVisibility()).map((e) => e.textContent)", selector)

    def until(self, condition):
        """Waits as `eventually` does, and on failure tells what the page shows."""
        try:
            return eventually(condition, 30)
        except AssertionError as error:
            raise AssertionError(f"the page shows: {self.texts('body')}") from error

    def see(self, text, selector="body"):
        self.until(lambda: any(text in each for each in self.texts(selector)))

    def find(self, selector, text=""):
        """Waits for a visible and enabled element whose text has `text`."""
        return self.until(lambda: self.run(
            "return [...document.querySelectorAll(arguments[0])].find((e) => e.checkVisibility()"
            " && !e.matches(':disabled') && e.textContent.includes(arguments[1]))", selector, text))

    def click(self, text, selector="a, button"):
        def clicked():
            try:
                return self.find(selector, text).click() or True
            except StaleElementReferenceException:
                return False

        self.until(clicked)

    def type(self, selector, text):
        element = self.find(selector)
        element.clear()
        element.send_keys(text)

    def press(self, *keys):
        ActionChains(self.driver).send_keys(*keys).perform()

    def choose_file(self, path):
        self.find(".dropzone")
        self.driver.find_element(By.CSS_SELECTOR, "[type=file]").send_keys(str(path))

    def drop_file(self, name, text):
        self.run("const dataTransfer = new DataTransfer();"
                 "dataTransfer.items.add(new File([arguments[1]], arguments[0]));"
                 "dispatchEvent(new DragEvent('drop', {dataTransfer}))", name, text)

    def drawn(self):
        """The ids of the picture's vertices, sorted."""
        return sorted(self.run("return [...document.querySelectorAll('.vertex')]"
                               ".map((vertex) => vertex.dataset.key.slice(1))"))

    def see_drawn(self, ids):
        self.until(lambda: self.drawn() == sorted(ids))

    def resize(self, width, height, dark=False, scale=1):
        self.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", {
            "width": width, "height": height, "deviceScaleFactor": scale, "mobile": False})
        self.driver.execute_cdp_cmd("Emulation.setEmulatedMedia", {
            "features": [{"name": "prefers-color-scheme", "value": "dark" if dark else "light"}]})

    def faults(self):
        """Script errors and breaches of the content security policy, since the last call."""
        return [line["message"] for line in self.driver.get_log("browser")
                if line["level"] == "SEVERE" and line["source"] != "network"]
