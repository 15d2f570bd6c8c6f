"""A Cura plugin that works the Layerwright plugin as a user would, and writes down what it sees in $DRIVER_FOLDER."""

import json
import os
import shutil
import sys
import time
import traceback
from pathlib import Path

from UM.Extension import Extension
from UM.Math.Quaternion import Quaternion
from UM.Math.Vector import Vector
from UM.PluginRegistry import PluginRegistry

if "PyQt6.QtCore" in sys.modules:
    from PyQt6.QtCore import QTimer, QUrl
    from PyQt6.QtWidgets import QDialogButtonBox, QLabel, QLineEdit
else:
    from PyQt5.QtCore import QTimer, QUrl
    from PyQt5.QtWidgets import QDialogButtonBox, QLabel, QLineEdit

FOLDER = Path(os.environ["DRIVER_FOLDER"])
SLICE_DONE = 3


def getMetaData():
    return {}


def register(app):
    driver = Driver(app)
    app.initializationFinished.connect(driver.start)
    return {"extension": driver}


def until(condition, seconds=90):
    deadline = time.monotonic() + seconds
    while not condition():
        if time.monotonic() > deadline:
            raise TimeoutError(f"line {condition.__code__.co_firstlineno} never came true")
        yield 0.1


def plugin(name):
    return PluginRegistry.getInstance().getPluginObject(name)


def hide_engine():
    os.environ.update(LAYERWRIGHT_ENGINE=str(FOLDER / "no engine"), LAYERWRIGHT_HOME=str(FOLDER / "no home"))


def use_scripts(*chosen):
    """Replaces the list of post-processing scripts. Each is a key and its settings."""
    scripts = plugin("PostProcessingPlugin")
    while scripts._script_list:
        scripts.removeScriptByIndex(0)
    for key, settings in chosen:
        scripts.addScriptToList(key)
        change_last_script(settings)
    scripts.writeScriptsToStack()


def change_last_script(settings):
    for name, value in settings.items():
        plugin("PostProcessingPlugin")._script_list[-1]._instance.setProperty(name, "value", value)


def shown_settings():
    stack = plugin("PostProcessingPlugin")._script_list[0]._stack
    return sorted(key for key in stack.getAllKeys() if stack.getProperty(key, "enabled"))


class Driver(Extension):
    """Cura must get back to its event loop between steps, so each scenario yields the seconds to wait."""

    def __init__(self, app):
        super().__init__()
        self.app = app
        self.seen = {"version": app.getVersion()}
        self.slicing = None

    def start(self):
        self.steps = getattr(self, os.environ["DRIVER_SCENARIO"])()
        self.step()

    def step(self):
        try:
            QTimer.singleShot(int(1000 * next(self.steps)), self.step)
            return
        except StopIteration:
            pass
        except Exception:
            self.seen["error"] = traceback.format_exc()
        (FOLDER / "seen.json").write_text(json.dumps(self.seen))
        self.app.getBackend().close()
        os._exit(0)

    def install(self):
        yield 0
        manager = self.app.getPackageManager()
        manager.installPackageViaDragAndDrop(QUrl.fromLocalFile(str(FOLDER / "plugin.curapackage")).toString())
        self.seen["pending"] = sorted(manager._to_install_package_dict)

    def use(self):
        yield from self.set_up()
        yield from self.arrange()
        self.seen["status"] = yield from self.click("Engine status")
        scripts = plugin("PostProcessingPlugin")
        scripts.loadAllScripts()
        scripts.addScriptToList("LayerwrightMultiPart")
        scripts.writeScriptsToStack()
        self.seen["scriptName"] = scripts.getScriptLabelByKey("LayerwrightMultiPart")
        sliced = yield from self.slice()
        (FOLDER / "sliced.gcode").write_text("".join(sliced))
        yield from self.save("reordered", sliced)
        if os.environ.get("DRIVER_SCREENSHOT"):
            yield from self.photograph(os.environ["DRIVER_SCREENSHOT"])

        scripts.addScriptToList("DisplayProgressOnLCD")
        scripts._script_list[-1]._instance.setProperty("percentage", "value", True)
        yield from self.save("withProgress", sliced)
        scripts.removeScriptByIndex(1)
        scripts.addScriptToList("PauseAtHeight")
        scripts._script_list[-1]._instance.setProperty("pause_height", "value", 900)
        yield from self.save("beforePause", sliced)
        scripts.removeScriptByIndex(1)
        scripts.addScriptToList("Tower")
        yield from self.save("beforeTower", sliced)
        scripts.removeScriptByIndex(1)
        scripts._script_list[0]._instance.setProperty("time_limit", "value", 0.001)
        yield from self.save("slow", sliced)

        hide_engine()
        yield from self.save("absent", sliced)
        self.seen["absentArrange"] = yield from self.click("Arrange for multi-part printing")
        self.seen["absentStatus"] = yield from self.click("Engine status")
        yield from self.preview("reordered")

    def use_alone(self):
        self.seen["onPath"] = [name for name in ("node", "layerwright", "CuraEngine") if shutil.which(name)]
        yield from self.set_up()
        self.seen["arrange"] = yield from self.click("Arrange for multi-part printing")
        assert (FOLDER / "state/engine.json").exists(), self.seen["arrange"]
        pid = json.loads((FOLDER / "state/engine.json").read_text())["pid"]
        self.seen["program"] = str(Path(f"/proc/{pid}/exe").resolve())
        plugin("PostProcessingPlugin").loadAllScripts()
        use_scripts(("LayerwrightMultiPart", {}))
        sliced = yield from self.slice()
        (FOLDER / "sliced.gcode").write_text("".join(sliced))
        yield from self.save("reordered", sliced)

    def refill(self):
        yield from self.set_up()
        # Loading may have turned a part.
        for node, z in zip(self.parts(), (60, -40)):
            node.setOrientation(Quaternion())
            node.setPosition(Vector(0, node.getPosition().y, z))
        self.seen["loaded"] = self.vertices()
        machine = self.app.getGlobalContainerStack()
        self.seen["bed"] = [machine.getProperty(key, "value") for key in ("machine_width", "machine_depth")]
        plugin("PostProcessingPlugin").loadAllScripts()
        self.seen["scriptName"] = plugin("PostProcessingPlugin").getScriptLabelByKey("LayerwrightInfill")
        sliced = yield from self.slice()
        (FOLDER / "sliced.gcode").write_text("".join(sliced))

        def infill(**settings):
            return "LayerwrightInfill", settings

        pictures = os.environ.get("DRIVER_PICTURES")
        self.seen["shown"] = {}
        use_scripts(infill())
        density = str(FOLDER / "density.json")
        for name, changes in {
            "refilled": {},
            "cantilever": {"grading": "cantilever", "held_end": "right", "same_filament": False, "fill_percentage": 40},
            "fromFile": {"grading": "from_file", "grading_file": density, "same_filament": True, "cells": "triangles"},
        }.items():
            change_last_script(changes)
            self.seen["shown"][name] = shown_settings()
            yield from self.save(name, sliced)
            if pictures:
                yield from self.photograph(Path(pictures, f"{name}.png"), 440)

        travel = "LayerwrightMultiPart", {}
        failing = infill(grading="from_file", grading_file=str(FOLDER / "absent.json"))
        for name, scripts in {
            "infillFirst": [infill(), travel],
            "infillLast": [travel, infill()],
            "failsLast": [travel, failing],
            "noFile": [failing],
        }.items():
            use_scripts(*scripts)
            yield from self.save(name, sliced, len(scripts))
        # From a layer that the print never reaches, so that the saved file shows what ours did.
        retraction = {"a_trigger": "layer_no", "b_targetL": 900, "caz_change_retract": True}
        use_scripts(infill(), ("ChangeAtZ", {**retraction, "caz_change_retractlength": True}))
        yield from self.save("beforeRetraction", sliced)
        use_scripts(infill())
        hide_engine()
        yield from self.save("absent", sliced)
        yield from self.preview("refilled")
        if pictures:
            yield from self.photograph_layer(Path(pictures, "preview.png"), 15)

    def remote(self):
        address, token = os.environ["DRIVER_ADDRESS"], os.environ["DRIVER_TOKEN"]

        def choose(**texts):
            plugin("Layerwright").activateMenuItem("Engine settings")
            dialog = plugin("Layerwright")._dialog
            for name, text in texts.items():
                dialog.findChild(QLineEdit, name).setText(text)
            if os.environ.get("DRIVER_SCREENSHOT"):
                dialog.grab().save(os.environ["DRIVER_SCREENSHOT"])
            dialog.findChild(QDialogButtonBox).button(QDialogButtonBox.StandardButton.Save).click()
            return dialog

        yield from self.set_up()
        dialog = choose(address=token, token=address)
        self.seen["swapped"] = [dialog.isVisible(), dialog.findChild(QLabel, "fault").text()]
        dialog.reject()
        self.seen["chosen"] = yield from self.answer_to(lambda: choose(address=address, token=token))
        self.seen["arrange"] = yield from self.click("Arrange for multi-part printing")
        plugin("PostProcessingPlugin").loadAllScripts()
        use_scripts(("LayerwrightMultiPart", {}))
        sliced = yield from self.slice()
        yield from self.save("reordered", sliced)
        with (FOLDER / "project.3mf").open("wb") as stream:
            self.app.getWorkspaceFileHandler().getWriter("3MFWriter").write(stream, self.parts())
        self.seen["wrongToken"] = yield from self.answer_to(lambda: choose(token=token + "0"))
        yield from self.save("refused", sliced)
        self.seen["hadLocalEngine"] = (FOLDER / "state/engine.json").exists()
        self.app.saveSettings()
        self.seen["local"] = yield from self.answer_to(lambda: choose(address=""))

    def preview(self, name):
        """Opens the saved file, as File > Open does, and counts the paths in each layer that Cura shows."""

        def layers():
            nodes = self.app.getController().getScene().getRoot().getChildren()
            opened = [node for node in nodes if node.callDecoration("isBlockSlicing")]
            return opened and opened[0].callDecoration("getLayerData")

        self.app.readLocalFile(QUrl.fromLocalFile(str(FOLDER / f"{name}.gcode")), add_to_recent_files=False)
        yield from until(layers)
        self.seen["previewLayers"] = [len(layer.polygons) for _, layer in sorted(layers().getLayers().items())]

    def set_up(self):
        self.app.getMachineManager().addMachine("creality_ender3")
        self.app.getWelcomePagesModel().atEnd()
        yield 1
        for count, path in enumerate(sorted(FOLDER.glob("*.stl")), 1):
            self.app.readLocalFile(QUrl.fromLocalFile(str(path)), add_to_recent_files=False)
            yield from until(lambda count=count: len(self.parts()) == count)
        yield 1

    def parts(self):
        nodes = self.app.getController().getScene().getRoot().getChildren()
        return [node for node in nodes if node.callDecoration("isSliceable")]

    def vertices(self):
        return [node.getMeshDataTransformed().getVertices().tolist() for node in self.parts()]

    def arrange(self):
        from Layerwright.layerwright.cura import scene

        apply_plate = scene.apply_plate

        def note_and_apply(nodes, result, width):
            self.seen["placements"] = result["placements"]
            apply_plate(nodes, result, width)

        scene.apply_plate = note_and_apply
        self.seen["loaded"] = self.vertices()
        self.seen["arrange"] = yield from self.click("Arrange for multi-part printing")
        yield 1
        self.seen["arranged"] = self.vertices()
        self.seen["outside"] = [node.isOutsideBuildArea() for node in self.parts()]
        self.app.getOperationStack().undo()
        self.seen["undone"] = self.vertices()
        self.app.getOperationStack().redo()

    def click(self, label):
        return (yield from self.answer_to(lambda: plugin("Layerwright").activateMenuItem(label)))

    def answer_to(self, action, count=1):
        def answers():
            ours = ("Layerwright", "Arrange for", "Engine status")
            messages = self.app.getVisibleMessages()
            return [m for m in messages if (m.getTitle() or "").startswith(ours) and m.getProgress() is None]

        for message in list(self.app.getVisibleMessages()):
            message.hide()
        yield from until(lambda: not answers())
        action()
        yield from until(lambda: len(answers()) >= count)
        return "".join(answer.getText() for answer in answers())

    def on_slicing(self, state):
        self.slicing = state

    def slice(self):
        backend = self.app.getBackend()
        backend.backendStateChange.connect(self.on_slicing)
        # Now and then Cura loses a slice to a socket error, and says nothing.
        for _attempt in range(3):
            yield 1
            yield from until(lambda: not self.app.getMachineErrorChecker().needToWaitForResult)
            self.slicing = None
            backend.forceSlice()
            try:
                yield from until(lambda: self.slicing == SLICE_DONE, 45)
                return list(self.app.getController().getScene().gcode_dict[0])
            except TimeoutError:
                continue
        raise TimeoutError(f"Slicing ended in state {self.slicing}.")

    def save(self, name, sliced, answers=1):
        """What the Save button does, on a fresh copy of one slice."""
        scene = self.app.getController().getScene()
        device = self.app.getOutputDeviceManager().getOutputDevice("local_file")

        def write():
            scene.gcode_dict = {0: list(sliced)}
            device.writeStarted.emit(device)
            with (FOLDER / f"{name}.gcode").open("w") as stream:
                plugin("GCodeWriter").write(stream, None)

        yield 0.5
        self.seen[name] = yield from self.answer_to(write, answers)

    def photograph(self, path, height=300):
        self.app.getMainWindow().setGeometry(0, 0, 1400, 860)
        plugin("PostProcessingPlugin").showPopup()
        dialog = plugin("PostProcessingPlugin")._view
        dialog.setGeometry(770, 140, 620, height)
        self.app.getController().setCameraRotation("3d", 0)
        yield 4
        self.app.primaryScreen().grabWindow(0).save(str(path))
        dialog.hide()

    def photograph_layer(self, path, layer):
        for message in list(self.app.getVisibleMessages()):
            message.hide()
        self.app.getController().setActiveStage("PreviewStage")
        yield 3
        plugin("SimulationView").setLayer(layer)
        self.app.getController().setCameraRotation("y", 90)
        yield 5
        self.app.primaryScreen().grabWindow(0).save(str(path))
