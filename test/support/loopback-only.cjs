// Preloaded into a server that would listen on every address. It also tells which port it got.
const { Server } = process.getBuiltinModule('node:net');
const { listen } = Server.prototype;
Server.prototype.listen = function (port, done) {
  this.once('listening', () => console.log(`port ${this.address().port}`));
  return listen.call(this, Number(port), '127.0.0.1', done);
};
