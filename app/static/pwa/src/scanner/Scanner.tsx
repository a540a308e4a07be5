/** Every way a band comes in: the camera, a photo, a hand scanner, or typed. */
import { signal, useSignal } from "@preact/signals";
import {
  ArrowRight,
  Camera,
  CameraOff,
  Flashlight,
  ImageUp,
  SwitchCamera,
  ZoomIn,
} from "lucide-preact";
import type { ComponentType } from "preact";
import { useEffect, useMemo, useRef } from "preact/hooks";
import { complain } from "../device/acting.ts";
import { choice } from "../device/address.ts";
import { Button, FileButton } from "../parts/Button.tsx";
import { sheets } from "../parts/Sheet.tsx";
import { useCamera } from "./camera.ts";
import { readPhoto } from "./decoding.ts";
import { type OnScan, useHandScanner } from "./handScanner.ts";
import { watch } from "./watch.ts";

/** Shown under every scanner. The demo puts its sample wristbands here. */
export const scannerExtra = signal<ComponentType<{ onPhoto(photo: Blob): Promise<void> }> | null>(
  null,
);

export function Scanner({
  onScan,
  prompt = "Tag or record number",
}: {
  onScan: OnScan;
  prompt?: string;
}) {
  const video = useRef<HTMLVideoElement>(null);
  const off = choice("camera-off", "device");
  const typed = useSignal("");
  const depth = useMemo(() => sheets.peek().length, []);
  const covered = () => sheets.peek().length !== depth;
  const camera = useCamera(video, !off.value);
  const latest = useRef(onScan);
  latest.current = onScan;
  const pass: OnScan = async (values, byHand) => {
    try {
      await latest.current(values, byHand);
    } catch (error) {
      complain(error);
    }
  };
  useHandScanner(pass);
  useEffect(() => {
    if (camera.running && video.current)
      return watch(video.current, covered, (it) => pass(it, false));
  }, [camera.running]);

  async function onPhoto(photo: Blob) {
    const codes = await readPhoto(photo);
    if (!codes.length) throw new Error("No barcode was found. Move closer, or type the number.");
    await pass(
      codes.map((code) => code.text),
      false,
    );
  }

  function submit(event: Event) {
    event.preventDefault();
    if (typed.value.trim()) void pass([typed.value.trim()], true);
    typed.value = "";
  }

  const Extra = scannerExtra.value;
  const dark = off.value || camera.problem;
  return (
    <div class="scanner">
      <div class="viewfinder" hidden={!!dark}>
        <video ref={video} autoPlay playsInline muted aria-label="Camera" />
        <div class="viewfinder-tools">
          {camera.toggleTorch && (
            <Button
              icon={Flashlight}
              label="Torch"
              pressed={camera.torch}
              onClick={camera.toggleTorch}
            />
          )}
          {camera.nextZoom && (
            <Button icon={ZoomIn} label={`Zoom, now ${camera.zoom}×`} onClick={camera.nextZoom} />
          )}
          {camera.nextLens && (
            <Button icon={SwitchCamera} label="Next lens" onClick={camera.nextLens} />
          )}
          <Button
            icon={CameraOff}
            label="Turn the camera off"
            onClick={() => (off.value = "yes")}
          />
        </div>
      </div>
      {dark && (
        <>
          {!off.value && <p class="soft">{camera.problem} Take a photo of the code, or type it.</p>}
          <div class="pair">
            {isSecureContext && (
              <Button
                icon={Camera}
                onClick={() => {
                  off.value = null;
                  camera.retry();
                }}
              >
                Camera
              </Button>
            )}
            <FileButton icon={ImageUp} accept="image/*" camera onFile={onPhoto}>
              Photo
            </FileButton>
          </div>
        </>
      )}
      <form class="entry" onSubmit={submit}>
        <input
          aria-label={prompt}
          placeholder={prompt}
          autocomplete="off"
          autocapitalize="characters"
          spellcheck={false}
          enterkeyhint="go"
          maxLength={1500}
          value={typed.value}
          onInput={(event) => (typed.value = event.currentTarget.value)}
        />
        <Button icon={ArrowRight} label="Enter" submit />
      </form>
      {Extra && <Extra onPhoto={onPhoto} />}
    </div>
  );
}
