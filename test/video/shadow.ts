/** The card's write-only registers, as last written through its ports. */
export class Shadow {
  sequencer = [];
  crtc = [];
  graphics = [];
  attribute = [];
  /** The last value written to each of the other ports, index registers included. */
  ports = {};
  attributeIndex = 0;
  expectsAttributeData = false;

  see(port, value, write) {
    const base = this.ports[0x3c2] & 1 ? 0x3d0 : 0x3b0;
    if (!write) {
      if (port === base + 0xa) this.expectsAttributeData = false;
    } else if (port === 0x3c0 || port === 0x3c1) {
      if (this.expectsAttributeData) this.attribute[this.attributeIndex & 0x1f] = value;
      else this.attributeIndex = value;
      this.expectsAttributeData = !this.expectsAttributeData;
    } else if (port === 0x3c5) this.sequencer[this.ports[0x3c4]] = value;
    else if (port === 0x3cf) this.graphics[this.ports[0x3ce]] = value;
    else if (port === base + 5) this.crtc[this.ports[base + 4]] = value;
    else this.ports[port] = value;
  }
}
