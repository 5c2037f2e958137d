// What a script may use without importing it, besides the browser's own.

declare const Bokeh: any

/** A JSComponent's parameters, as Panel hands them to `render`. */
type Model<Parameters> = Parameters & {
  on(
    events: keyof Parameters | (keyof Parameters)[] | "msg:custom" | "remove",
    listener: (message: any) => void,
  ): void
  send_msg(message: unknown): void
}
