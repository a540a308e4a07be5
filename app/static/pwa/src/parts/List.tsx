import { useSignal } from "@preact/signals";
import { ChevronRight } from "lucide-preact";
import type { ComponentChildren, VNode } from "preact";
import { useEffect, useLayoutEffect, useRef } from "preact/hooks";
import { Button, useTap } from "./Button.tsx";
import { Empty } from "./Layout.tsx";

const PAGE = 40;
const SETTLE_MS = 500;

/** No taps for a moment: a thumb already on its way was aimed at what stood here before. */
export function unsettle(element: Element, ms = SETTLE_MS): void {
  element.classList.add("unsettled");
  setTimeout(() => element.classList.remove("unsettled"), ms);
}

/** Around a button whose `meaning` a live update can change. */
export function Steady({ meaning, children }: { meaning: unknown; children: ComponentChildren }) {
  const box = useRef<HTMLDivElement>(null);
  const last = useRef(meaning);
  useLayoutEffect(() => {
    if (box.current && last.current !== meaning) unsettle(box.current);
    last.current = meaning;
  });
  return (
    <div ref={box} class="steady">
      {children}
    </div>
  );
}

/** Covers the rows that have just moved. To unsettle each would restyle them all, and be slow. */
function useShield() {
  const list = useRef<HTMLUListElement>(null);
  const tops = useRef(new WeakMap<Element, number>());
  const settled = useRef(false);
  const timer = useRef(0);
  function moved(): HTMLElement[] {
    const start = list.current?.offsetTop ?? 0;
    return ([...(list.current?.children ?? [])] as HTMLElement[]).slice(0, -1).filter((row) => {
      const [before, top] = [tops.current.get(row), start + row.offsetTop];
      tops.current.set(row, top);
      return before !== top;
    });
  }
  useLayoutEffect(() => {
    const rows = moved();
    const [first, last] = [rows[0], rows.at(-1)];
    const shield = list.current?.lastElementChild as HTMLElement | undefined;
    if (!(settled.current && first && last && shield)) return;
    const covering = [first, last, ...(shield.hidden ? [] : [shield])];
    const top = Math.min(...covering.map((it) => it.offsetTop));
    const bottom = Math.max(...covering.map((it) => it.offsetTop + it.offsetHeight));
    Object.assign(shield.style, { top: `${top}px`, height: `${bottom - top}px` });
    shield.hidden = false;
    clearTimeout(timer.current);
    timer.current = window.setTimeout(() => (shield.hidden = true), SETTLE_MS);
  });
  useEffect(() => {
    moved();
    settled.current = true;
  }, []);
  return list;
}

/** Shows a page of rows at a time. A row that has just moved takes no taps until it has settled. */
export function List<T>(props: {
  items: T[];
  keyOf?: (item: T) => string;
  empty?: string;
  page?: number;
  /** Each row depends on its item alone, and so is drawn again only when that is replaced. */
  pure?: boolean;
  children: (item: T) => ComponentChildren;
}) {
  const { items, page = PAGE, keyOf = (item) => (item as { key: string }).key } = props;
  const more = useSignal(0);
  const over = items.length - page - more.value;
  // One more row takes no more room than the button that would hide it.
  const hidden = over > 1 ? over : 0;
  const list = useShield();
  const drawn = useRef(new Map<T, VNode>());
  const before = drawn.current;
  drawn.current = new Map(
    items
      .slice(0, items.length - hidden)
      .map((item) => [
        item,
        (props.pure && before.get(item)) || <li key={keyOf(item)}>{props.children(item)}</li>,
      ]),
  );
  if (!items.length) return props.empty ? <Empty>{props.empty}</Empty> : null;
  return (
    <>
      <ul class={drawn.current.size > 20 ? "list long" : "list"} ref={list}>
        {[...drawn.current.values()]}
        <li class="shield" aria-hidden hidden />
      </ul>
      {hidden > 0 && (
        <Button onClick={() => (more.value += PAGE)}>Show more ({hidden} left)</Button>
      )}
    </>
  );
}

export function Row(props: {
  title: ComponentChildren;
  detail?: ComponentChildren;
  lead?: ComponentChildren;
  /** Under the detail. */
  badges?: ComponentChildren;
  /** At the right, inside the part that is tapped. */
  aside?: ComponentChildren;
  /** At the right, as a button of its own. */
  action?: ComponentChildren;
  onOpen?: () => unknown;
}) {
  const open = useTap(props.onOpen);
  const content = (
    <>
      {props.lead}
      <span class="row-text">
        <strong>{props.title}</strong>
        {props.detail && <span class="soft">{props.detail}</span>}
        {props.badges && <span class="badges">{props.badges}</span>}
      </span>
      {props.aside && <span class="row-aside">{props.aside}</span>}
      {props.onOpen && !props.action && <ChevronRight aria-hidden class="soft" />}
    </>
  );
  return (
    <div class="row">
      {props.onOpen ? (
        <button type="button" class="row-main" onClick={open}>
          {content}
        </button>
      ) : (
        <div class="row-main">{content}</div>
      )}
      {props.action}
    </div>
  );
}
